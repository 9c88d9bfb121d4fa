/** The widest `bit<W>` and `int<W>`, as in p4c. */
export const MAX_FIXED_WIDTH = 2048;

/** The widest `varbit<W>`, and the most bits in an `int`. */
export const MAX_WIDTH = 1 << 20;

/** The most elements in a stack or an array. */
export const MAX_STACK_SIZE = 1 << 20;

/** The most fields of a type and of those within it, without and with the elements of arrays. */
export const MAX_TYPE_PARTS = 100_000;
export const MAX_TYPE_VALUES = 16_000_000;
export const MAX_TYPE_DEPTH = 500;

/** The most errors that one run reports. */
export const MAX_ERRORS = 50;

/** The largest constant that a value can be shifted by, as in p4c. */
export const MAX_SHIFT = 2 ** 31 - 1;
