/**
 * For the processes of `npm test`. They end too soon to gain from optimizing the embedded database
 * or from a heap that starts small, and no core is free to collect their garbage on the side.
 */
export const NODE_FLAGS = ['--liftoff-only', '--single-threaded-gc', '--min-semi-space-size=32']
