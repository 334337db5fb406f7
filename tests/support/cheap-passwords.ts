import crypto from 'node:crypto'

// The PDSes in this process hash a password for each of the tests' many accounts and sign-ins, and
// have no setting for the cost. Signet's own code does not use scrypt.
const { scrypt } = crypto
crypto.scrypt = (password, salt, length, ...rest) =>
  scrypt(password, salt, length, ...(rest.length === 1 ? [{ cost: 16 }, ...rest] : rest))
