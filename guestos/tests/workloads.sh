# Each teaching workload shows what it says it does, and each benchmark gets its known checksum.
. /tests/tap.sh

# row LABEL: sets minor and major from the last row of the table that starts with the label.
row() {
    set -- $(grep "^$1" table | tail -1)
    shift $(($# - 5))
    minor=$1 major=$2
}

sweep >table
row 'pass 3'
check 'a sweep keeps faulting' 1 $((major > 50))
sweep 100 >table
row 'pass 3'
check 'unless it fits' 0 $major

scatter >table
row 'pass 3'
check 'so do random touches' 1 $((major > 50))

matrix >table
row 'by rows'
by_rows=$major
row 'by columns'
check 'columns cost several times what rows do' 1 $((major > 4 * by_rows))

phases >table
row 'set C, entering'
entering=$major
row 'set C, 4 more'
check 'a working set faults when it is entered' 1 $((entering > 4 * major))

forkcost >table
set -- $(grep ' forks of' table | tail -1) $(grep vforks table | tail -1)
check 'vfork is quicker than fork' 1 $(($(echo ${10} | grep -c '^0') < $(echo ${20} | grep -c '^0')))

set -- $(sharetext 3 | tail -1)
check 'a later copy takes less memory than its text' 1 $(($4 < 100))

thrash >table
row '1 at once'
alone=$major
row '4 at once'
check 'four thrash, and one does not' 1 $((major > 50 * (alone + 1)))

check 'fragmentation calls the swapper' 1 $(fragment | grep -c 'took out [1-9]')

gives 'sieve' 'sieve: checksum 000017a9' sieve
gives 'queens' 'queens: checksum 0000005c' queens
finish
