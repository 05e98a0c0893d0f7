/* Long decimal numbers, through which doubles are printed and read exactly. */
#ifndef GUEST_LIB_DECIMAL_H
#define GUEST_LIB_DECIMAL_H

/* A double, or a value halfway between two, has at most 147 significant digits. */
#define DECIMAL_DIGITS 160

/* The number 0.DIGITS times ten to the power `point`. The first digit is never 0. */
struct decimal {
    char digits[DECIMAL_DIGITS + 10]; /* values from 0 to 9; the spare ones are for a carry */
    int count;                        /* 0 for zero */
    int point;
};

/* Multiplies by two to the power `bits`, dropping any digits past DECIMAL_DIGITS. */
void __decimal_shift(struct decimal *number, int bits);

/* The digit at `index`, which may lie outside the stored ones. */
static inline int digit_at(const struct decimal *number, int index)
{
    return index >= 0 && index < number->count ? number->digits[index] : 0;
}

#endif
