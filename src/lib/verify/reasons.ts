import { WALLET_OUTCOMES } from '../wallet/outcomes.ts'

/** The sentence of every code that a check can have. The English catalog is built from this. */
export const REASONS = { ...WALLET_OUTCOMES.reasons }

export type ReasonCode = keyof typeof REASONS
