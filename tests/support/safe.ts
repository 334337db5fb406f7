import { createRequire } from 'node:module'
import { concat, encodeFunctionData, getAddress, hashTypedData, zeroAddress } from 'viem'
import { newKey } from './wallets.ts'

const DELEGATE_CALL = 1
const load = createRequire(import.meta.url)

/** Puts Safe's own contracts on the chain, and gives the function that makes a Safe of two owners. */
export async function startSafes(client) {
  const [account] = await client.getAddresses()
  const mined = async (sending) => client.waitForTransactionReceipt({ hash: await sending })

  async function deploy(name, folder = '') {
    const { abi, bytecode } = load(
      `@safe-global/safe-smart-account/build/artifacts/contracts/${folder}${name}.sol/${name}.json`,
    )
    const { contractAddress } = await mined(client.deployContract({ account, abi, bytecode }))
    return { abi, address: contractAddress }
  }

  const singleton = await deploy('Safe')
  const factory = await deploy('SafeProxyFactory', 'proxies/')
  const handler = await deploy('CompatibilityFallbackHandler', 'handler/')
  const library = await deploy('SignMessageLib', 'libraries/')

  return async function newSafe() {
    // A Safe takes its owners' signatures in the order of their addresses.
    const owners = [newKey(), newKey()].sort((a, b) => Number(a.address) - Number(b.address))
    const setup = encodeFunctionData({
      abi: singleton.abi,
      functionName: 'setup',
      args: [
        owners.map(({ address }) => address),
        2,
        zeroAddress,
        '0x',
        handler.address,
        zeroAddress,
        0,
        zeroAddress,
      ],
    })
    const creation = {
      ...factory,
      account,
      functionName: 'createProxyWithNonce',
      args: [singleton.address, setup, 0],
    }
    const address = getAddress((await client.simulateContract(creation)).result)
    await mined(client.writeContract(creation))
    const safe = { abi: singleton.abi, address, account }
    const signedBy = async (signers, hash) =>
      concat(await Promise.all(signers.map((owner) => owner.sign({ hash }))))

    return {
      address,
      /** The joined signatures of the first `count` owners, as Safe's app collects them. */
      signTypedData: (typed, count = 2) =>
        signedBy(
          owners.slice(0, count),
          hashTypedData({
            domain: { chainId: client.chain.id, verifyingContract: address },
            types: { SafeMessage: [{ name: 'message', type: 'bytes' }] },
            primaryType: 'SafeMessage',
            message: { message: hashTypedData(typed) },
          }),
        ),
      /** Both owners approve the message in a transaction, after which it needs no signature. */
      async approveOnChain(typed) {
        const data = encodeFunctionData({
          abi: library.abi,
          functionName: 'signMessage',
          args: [hashTypedData(typed)],
        })
        const call = [library.address, 0, data, DELEGATE_CALL, 0, 0, 0, zeroAddress, zeroAddress]
        const nonce = await client.readContract({ ...safe, functionName: 'nonce' })
        const hash = await client.readContract({
          ...safe,
          functionName: 'getTransactionHash',
          args: [...call, nonce],
        })
        const args = [...call, await signedBy(owners, hash)]
        await mined(client.writeContract({ ...safe, functionName: 'execTransaction', args }))
      },
    }
  }
}
