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
check 'the forks of a large parent take more than a second' 1 \
    $(grep -c '^20 forks of [1-9].* [1-9][0-9]*\...$' table)
check 'vforks do not' 2 $(grep -c '^20 vforks .* 0\...$' table)

set -- $(sharetext 3 | tail -1)
check 'a later copy takes less memory than its text' 1 $(($4 < 100))

mapfile 96 >table
row 'mapping, pass 1'
check 'a mapping reads its file a block at a time' 12 $major
row 'mapping, pass 2'
check 'and only once' 0 $major

thrash >table
row '1 at once'
alone=$major
row '4 at once'
check 'four thrash, and one does not' 1 $((major > 50 * (alone + 1)))

check 'fragmentation calls the swapper' 1 $(fragment | grep -c 'took out [1-9]')

set -- sieve 00032471 quicksort ad24bce5 words 19ba88e1 queens 00000c39 hash 740f3732 \
    multiply bcdb0800 bits 25fbc621 tree 6e0f1330 nbody 833205b3 spawn 66e0c141 selfmod cdd669d9
while [ $# != 0 ]; do
    gives $1 "$1: checksum $2" "$1 2"
    shift 2
done
finish
