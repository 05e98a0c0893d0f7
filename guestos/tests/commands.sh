# The everyday commands, and those that look at memory.
. /tests/tap.sh

gives 'mkdir, cd and pwd' '/tmp/a/b /' 'mkdir -p a/b; cd a/b; pwd; cd /; pwd'
gives 'cp and cmp' '0 1' 'cp /bin/sh c; cmp c /bin/sh; echo $?; cmp c /bin/ls >/dev/null; echo $?'
gives 'cp spares its source' 'cp: c: it is its own target 0' 'cp c .; cmp c /bin/sh; echo $?'
gives 'mv, cp -r and ls' 'a/b: c d/b: c' 'mv c a/b; cp -r a d; ls a/b d/b'
gives 'ln' 'x x 2' 'echo x >f; ln f g; ln -s f h; cat g h; set -- $(ls -l f); echo $2'
gives 'chmod and chown' '-rwxr----- 7 8' \
    'chmod 664 f; chmod u+x f; chmod go-w f; chmod o= f; chown 7.8 f; set -- $(ls -ld f) x
     echo $1 $3 $4'
gives 'rm and rmdir' 'rm: a: it is a directory; use -r rmdir: a: the directory is not empty' \
    'rm a; rmdir a; rm -r a d f g h; rm -f absent; ls'
gives 'wc' '2 3 6' '(echo a b; echo c) | wc'
gives 'head and tail' '4 5' 'seq 20 | head -5 | tail -n 2'
gives 'sort' '10 9 9 10 9' '(seq 9 10; echo 9) | tee f | sort; sort -nru f'
gives 'grep' '100 110 3:3 11' 'seq 120 | grep "^1[01]*0$" | tail -2; seq 5 | grep -n 3
    seq 20 | grep -cv "^.$"'
gives 'od' '000000 61 0a a.' 'echo a | od'
gives 'dd' '2+1 records copied 3 4 5' 'seq 5 >f; dd if=f of=g bs=4 && dd bs=2 skip=2 <g 2>&-'
gives 'du' '20 f' 'seq 4000 >f; seq 4000 4200 >>f; du f'
gives 'df' '1' 'df | grep -c /dev/'
gives 'date' '1' 'date | grep -c "^Sun Jun  1 00:..:.. 19"'
gives 'nice' '1' 'nice -n 7 ps -l | grep -c "  7 .* ps$"'
gives 'time' '3' 'time echo 2>&1 | grep -c "[0-9] [rmb]"'
gives 'ps' '2' 'ps | grep -c "^ *[02]  *0 S .* [sp][a-z]*$"'
gives 'vmstat' '5 1' 'vmstat 1 3 | wc -l; vmstat -s | grep -c "^ *[0-9]* page ins$"'
gives 'vmtune' 'maxslp: 20 -> 30 maxslp: 30 -> 20' 'vmtune maxslp=30 maxslp=20'
gives 'vmtune knows the range' '2' 'vmtune maxslp=-1 2>/dev/null; echo $?'
gives 'swapon and swapinfo' '2 2' 'swapon g; swapinfo | grep -c /dev/; swapinfo -m | grep -c map:'
gives 'swapon spares a file system' 'swapon: /dev/hp0a holds a file system' 'swapon a'
gives 'pmap' '2' 'pmap $$ | grep -c "^[td][ea][xt][ta]  *000"'
gives 'dmesg' '0' 'dmesg | grep -q .; echo $?'
gives 'limit' '1' 'limit datasize 100; memhog 200 2>/dev/null; echo $?'
finish
