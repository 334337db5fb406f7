import { readFileSync } from 'node:fs'
import solc from 'solc'
import {
  createTestClient,
  encodeAbiParameters,
  encodeFunctionData,
  hashTypedData,
  http,
  keccak256,
  parseAbiParameters,
  parseEther,
  parseSignature,
  publicActions,
  serializeErc6492Signature,
  walletActions,
} from 'viem'
import { generatePrivateKey, privateKeyToAccount } from 'viem/accounts'
import { anvil } from 'viem/chains'

export const newKey = () => privateKeyToAccount(generatePrivateKey())

function compile() {
  const input = {
    language: 'Solidity',
    sources: { wallets: { content: readFileSync('tests/support/wallets.sol', 'utf8') } },
    settings: { evmVersion: 'cancun', outputSelection: { '*': { '*': ['abi', 'evm.bytecode'] } } },
  }
  const { contracts, errors } = JSON.parse(solc.compile(JSON.stringify(input)))
  if (!contracts) throw new Error(JSON.stringify(errors))
  return contracts.wallets
}

/** Compiles the contracts of wallets.sol, and puts their factory on the chain. */
export async function startWalletFactory(chainUrl) {
  const contracts = compile()
  const client = createTestClient({
    mode: 'anvil',
    chain: anvil,
    transport: http(chainUrl),
    pollingInterval: 20,
  })
    .extend(publicActions)
    .extend(walletActions)
  const [account] = await client.getAddresses()
  const mined = async (sending) => client.waitForTransactionReceipt({ hash: await sending })

  async function deploy(name) {
    const { abi, evm } = contracts[name]
    return (
      await mined(client.deployContract({ account, abi, bytecode: `0x${evm.bytecode.object}` }))
    ).contractAddress
  }

  const factory = await deploy('Factory')

  /** A smart wallet that is not deployed yet. Until it is, it signs in the ERC-6492 form. */
  async function smartWallet(owner = newKey()) {
    const creation = {
      address: factory,
      abi: contracts.Factory.abi,
      functionName: 'deploy',
      args: [owner.address],
    }
    const { result: address } = await client.simulateContract(creation)
    return {
      address,
      deploy: () => mined(client.writeContract({ ...creation, account })),
      async changeOwner() {
        await client.setBalance({ address: owner.address, value: parseEther('1') })
        const { abi } = contracts.Wallet
        await mined(
          client.writeContract({
            account: owner,
            address,
            abi,
            functionName: 'setOwner',
            args: [account],
          }),
        )
      },
      async signTypedData(typed) {
        const wrapped = encodeAbiParameters(parseAbiParameters('address, bytes32'), [
          address,
          hashTypedData(typed),
        ])
        const { v, r, s } = parseSignature(await owner.sign({ hash: keccak256(wrapped) }))
        const signature = encodeAbiParameters(parseAbiParameters('uint8, bytes32, bytes32'), [
          Number(v),
          r,
          s,
        ])
        if (await client.getCode({ address })) return signature
        return serializeErc6492Signature({
          address: factory,
          data: encodeFunctionData(creation),
          signature,
        })
      },
    }
  }

  /** Gives a plain key the code of another contract, under EIP-7702. */
  async function delegate(key, contractAddress) {
    const authorization = await client.signAuthorization({ account: key, contractAddress })
    const sender = newKey()
    await client.setBalance({ address: sender.address, value: parseEther('1') })
    await mined(
      client.sendTransaction({
        account: sender,
        to: sender.address,
        authorizationList: [authorization],
      }),
    )
  }

  return { client, factory, deploy, smartWallet, delegate }
}
