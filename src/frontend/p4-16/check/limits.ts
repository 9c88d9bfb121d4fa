/** The widest `bit<W>`, `int<W>` and `varbit<W>`, and the most bits in an `int`. */
export const MAX_WIDTH = 1 << 20;

/** The most elements in a stack or an array. */
export const MAX_STACK_SIZE = 1 << 20;

/** The most errors that one run reports. */
export const MAX_ERRORS = 50;
