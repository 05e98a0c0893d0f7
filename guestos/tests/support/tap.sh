# Reports one test of a guest script: . /tests/tap.sh NAME FOUND EXPECTED, with the three words
# given by `set`. With no words it prints the plan.
if [ $# = 0 ]; then
    echo "1..$test_count"
fi
