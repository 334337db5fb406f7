import { numberToHex } from 'viem'

/** Announces `signer` to each page through EIP-6963. The test can change what it does at any time. */
export async function injectWallet(page, signer, chainId = 31337) {
  const wallet = { signer, chainId, signed: [], declineAfter: Infinity }

  await page.exposeFunction('askTestWallet', async ({ method, params }) => {
    if (method === 'eth_chainId') return { result: numberToHex(wallet.chainId) }
    if (/^eth_(requestA|a)ccounts$/.test(method)) {
      return { result: [wallet.signer.address.toLowerCase()] }
    }
    if (method === 'wallet_switchEthereumChain') {
      wallet.chainId = Number(params[0].chainId)
      return { result: null }
    }
    if (method !== 'eth_signTypedData_v4') return { error: { code: 4200, message: 'Unsupported' } }

    const typed = JSON.parse(params[1])
    if (wallet.signed.length >= wallet.declineAfter) {
      return { error: { code: 4001, message: 'User rejected' } }
    }
    // As browser wallets do.
    if ((typed.domain.chainId ?? wallet.chainId) !== wallet.chainId) {
      return { error: { code: -32603, message: 'The chain is not the active one' } }
    }
    wallet.signed.push(typed)
    return { result: await wallet.signer.signTypedData(typed) }
  })

  await page.addInitScript(() => {
    const provider = {
      on() {},
      removeListener() {},
      async request(call) {
        const { result, error } = await window.askTestWallet(call)
        if (error) throw error
        return result
      },
    }
    const icon =
      'data:image/svg+xml,<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 2"><circle cx="1" cy="1" r="1" fill="orange"/></svg>'
    const info = { uuid: crypto.randomUUID(), name: 'Test wallet', rdns: 'test.wallet', icon }
    const announce = () =>
      dispatchEvent(new CustomEvent('eip6963:announceProvider', { detail: { info, provider } }))
    addEventListener('eip6963:requestProvider', announce)
  })
  return wallet
}
