// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

/// A smart wallet with one owner. Like real ones, it wraps the hash and the signature, so that
/// neither passes for its owner's own.
contract Wallet {
    address public owner;

    constructor(address first) {
        owner = first;
    }

    function setOwner(address next) external {
        require(msg.sender == owner);
        owner = next;
    }

    function isValidSignature(bytes32 hash, bytes calldata signature) external view returns (bytes4) {
        (uint8 v, bytes32 r, bytes32 s) = abi.decode(signature, (uint8, bytes32, bytes32));
        address signer = ecrecover(keccak256(abi.encode(address(this), hash)), v, r, s);
        return signer == owner ? bytes4(0x1626ba7e) : bytes4(0xffffffff);
    }
}

contract Factory {
    function deploy(address owner) external returns (address) {
        return address(new Wallet{salt: 0}(owner));
    }
}

/// Answers every call with the call itself, which starts with the four bytes of a "yes".
contract Echo {
    fallback(bytes calldata input) external returns (bytes memory) {
        return input;
    }
}
