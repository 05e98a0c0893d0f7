# shellcheck shell=bash
# Completion of starvax for bash. Commands, options and their values are read from --help.

# _starvax_offer WORD...: adds those that begin with what has been typed.
_starvax_offer() {
    local word
    for word; do
        [[ $word != "$typed"* ]] || COMPREPLY+=("$word")
    done
}

# _starvax_values OPTION: offers the option's values. Fails if it takes none.
_starvax_values() {
    local value words
    value=$(sed -nE "s/^  $1 ([^ ]+).*/\\1/p" <<<"$help")
    case $1:$value in
    --engine:*) _starvax_offer interp jit ;;
    --escape:*) _starvax_offer ^E ^P none ;;
    --timing:*) _starvax_offer fast detailed ;;
    --model:*) _starvax_offer 780 750 ;;
    --net:*) _starvax_offer user user,outbound ;;
    --speed:*) _starvax_offer real max 2x 4x 10x ;;
    --theme:*) _starvax_offer dark light ;;
    --lesson:*) _starvax_offer list translation demand clock frames swap tables thrashing fork ;;
    --view:*) _starvax_offer overview memory spaces translation swap timeline story console ;;
    --boot:*) _starvax_offer hp{0..7} ra{0..3} ;;
    --partition:*) _starvax_offer {a..h} ;;
    --type:*) _starvax_offer rp04 rp05 rp06 rp07 rm02 rm03 rm05 rm80 ra60 ra80 ra81 ra82 ra92 ;;
    --disk:* | --tape:*)
        if [ "$1" = --disk ]; then words=(hp{0..7}'=' ra{0..3}'='); else words=('ts0=' 'ht0='); fi
        _starvax_offer "${words[@]}"
        compopt -o nospace 2>/dev/null || true
        ;;
    *:*\|*)
        IFS='|' read -ra words <<<"$value"
        _starvax_offer "${words[@]}"
        ;;
    *:FILE* | *:DIR) ;;
    *:) return 1 ;;
    *) compopt +o default 2>/dev/null || true ;;
    esac
}

# Where nothing is offered, bash completes the names of files.
_starvax() {
    local program=${1/#\~\//$HOME/} typed=$2 previous=$3 family='' help words
    COMPREPLY=()
    if [[ $COMP_CWORD -gt 1 && ${COMP_WORDS[1]} =~ ^(test|disk|tape|lab|guest)$ ]]; then
        family=${COMP_WORDS[1]}
    fi
    help=$("$program" ${family:+"$family"} --help 2>/dev/null) || return 0
    # Bash makes a word of the "=" in --option=value.
    [ "$previous" != = ] || previous=${COMP_WORDS[COMP_CWORD - 2]}
    if [[ $previous =~ ^-[a-z-]+$ ]] && _starvax_values "$previous"; then
        return 0
    fi
    if [[ $typed == -* ]]; then
        mapfile -t words < <(grep -oE -- '(^| |\[)--[a-z][a-z-]*' <<<"$help" | tr -d ' [' | sort -u)
    elif [ "$family" = test ]; then
        mapfile -t words < <("$program" test --list 2>/dev/null)
    elif [ "$COMP_CWORD" = $((${#family} == 0 ? 1 : 2)) ]; then
        mapfile -t words < <(sed -nE "s/^([Uu]sage:|      ) starvax ${family:+$family }([a-z]+).*/\\2/p" <<<"$help")
    fi
    _starvax_offer "${words[@]}"
    if [[ $typed != -* && ${#COMPREPLY[@]} != 0 && ($family == test || -z $family) ]]; then
        mapfile -t -O ${#COMPREPLY[@]} COMPREPLY < <(compgen -f -- "$typed")
        compopt -o filenames 2>/dev/null || true
    fi
}

complete -o default -F _starvax starvax
