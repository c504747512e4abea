/** `DOT_TEST_EFFORT=10 npm test` tries every system call, and ten times the random cases. */
export const effort = Number(process.env.DOT_TEST_EFFORT ?? 1);
