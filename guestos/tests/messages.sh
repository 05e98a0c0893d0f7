# The message buffer outlives a reboot, and so does what was written to the disk.
. /tests/tap.sh

if [ ! -f banner ]; then
    dmesg | grep . | head -1 >banner
    reboot
fi
check 'the first boot printed a banner' 1 $(wc -l <banner)
check 'dmesg shows both boots' 2 "$(dmesg | grep -c "^$(cat banner)")"
finish
