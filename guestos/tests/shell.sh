# The shell's language.
. /tests/tap.sh

gives 'lists' 'a b d' 'echo a; true && echo b; false && echo c || echo d'
gives 'negation and status' '0 1 3' '! false; echo $?; ! true; echo $?; (exit 3); echo $?'
gives 'a pipeline' '3' 'seq 30 | grep 7 | wc -l'
gives 'a pipeline ends when its reader does' '1' 'seq 1000000 | head -1'
gives 'redirection' 'a b' 'echo a >f; echo b >>f; cat <f'
gives 'copying a descriptor' '1' 'cat absent 2>&1 >/dev/null | wc -l'
gives 'a group keeps its redirection to itself' 'b a' '{ echo a; } >f; echo b; cat f'
gives 'a file that cannot be opened' 'sh: no/f: no such file or directory 1' 'echo a >no/f; echo $?'
gives 'an unknown command' 'sh: absent: not found 127' 'absent; echo $?'
check 'blanks in quotes' 'a  b c  d e f' "$(echo "a  b" 'c  d' e\ f)"
gives 'quotes hide operators' '$x ; 1|# a#b' 'x=1; echo \$x ";" "$x|#" a#b # comment'
gives 'splitting' '2 1 0 1' 'x="a b"; f() { echo $#; }; f $x; f "$x"; f $none; f "$none"'
gives 'parameters' '[a b] [c] c' 'set -- "a b" c; for x; do echo "[$x]"; done; shift; echo $*'
gives 'braces and defaults' 'ab c' 'x=a; echo ${x}b ${y:-c}'
gives 'a default with blanks, and one within another' 'a b c' 'echo ${y:-a b} ${y:-${z:-c}}'
gives 'the environment' '1 3 .' 'export a=1; b=2; c=3 sh -c "echo \$a \$b \$c"; echo .$c'
gives 'a subshell has its own variables' '1' 'x=1; (x=2); echo $x'
gives 'also one that is entered again from within' '0 1 2' \
    'f() { (x=$1; [ $1 -gt 0 ] && f $(($1 - 1)); echo $x); }; f 2'
gives 'substitution' 'a-b c' 'echo $(echo a-$(echo b)) `echo c`'
gives 'arithmetic' '14 -2 1' 'x=4; echo $((2 + 3 * x)) $(((1 - 8) / 3)) $(($x <= 4))'
gives 'if' 'b' 'if [ 2 -lt 1 ]; then echo a; elif test -d /bin; then echo b; else echo c; fi'
gives 'while' '1 2 3' 'i=0; while [ $i -lt 3 ]; do i=$((i + 1)); echo $i; done'
gives 'until and read' 'b c-a' 'echo a b c | until ! read x y; do echo $y-$x; done'
gives 'break and continue' '1a 2a' \
    'for i in 1 2 3; do [ $i = 3 ] && break; for j in a b; do echo $i$j; continue 2; done; done'
gives 'functions' '3 2 1 7' \
    'f() { [ $1 = 0 ] && return 7; echo $1; f $(($1 - 1)); }; f 3; echo $?'
gives 'the status of assignments' '3 1 0' '(exit 3); x=$?; echo $x; x=$(false); echo $?; x=; echo $?'
gives 'case' 'b star other' \
    'for x in ab "*" z; do case $x in q|a?) echo b ;; "*") echo star ;; *) echo other; esac; done'
gives 'here-documents' '"1" $x $x done' 'x=1; cat <<A; cat <<"B"
"$x" \$x
A
$x
B
echo done'
gives 'a backslash stays before a quote in one' '\"' 'cat <<A
\"
A'
gives 'set -e' 'a' 'set -e; false || echo a; false; echo b'
gives 'exec' 'a' 'exec echo a; echo b'

mkdir g g/d
touch g/a1 g/a2 g/b1 g/.hidden g/d/a3
gives 'stars and question marks' 'g/a1 g/a2 g/b1 g/d g/a1 g/b1' 'echo g/* g/?1'
gives 'sets, and folders on the way' 'g/b1 g/a2 /tmp/g/d/a3' 'echo g/[b-c]1 g/a[!1] /t*/g/*/a*'
gives 'no match, and quoted wildcards' '4 0' \
    'set g/z* "g/a*" g/a\? "g"/d; echo $#; [ "$1" = "g/z*" ]; echo $?'

gives 'background jobs and wait' 'first second' '(sleep 1; echo second) & echo first; wait'
gives 'the status of a job' '5 143' \
    '(exit 5) & wait $!; echo $?; sleep 99 & kill $!; wait $!; echo $?'
echo 'echo $0 $2; exit 4' >script
chmod +x script
gives 'a script' './script b 4' './script a b; echo $?'
gives 'a syntax error' 'sh: syntax error: expected fi, found the end' 'if true; then echo a'
gives 'an open quote' 'sh: a closing " is missing' 'echo "a'
gives 'endless recursion' 'sh: f: calls are nested too deeply' 'f() { f; }; f'
finish
