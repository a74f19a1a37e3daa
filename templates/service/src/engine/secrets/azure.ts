import type { TokenCredential } from '@azure/identity';
import type { SecretClientOptions } from '@azure/keyvault-secrets';
import { StartError } from '../runtime/start-error.js';
import type { SecretSource } from './resolve.js';

export interface AzureOptions extends SecretClientOptions {
  /** By default, `DefaultAzureCredential`. */
  credential?: TokenCredential;
  vaultUrl?: (vault: string) => string;
}

/** `azure-kv://VAULT/NAME`, optionally with `/VERSION`. */
export function azureSecrets({
  credential,
  vaultUrl = (vault) => `https://${vault}.vault.azure.net`,
  ...options
}: AzureOptions = {}): SecretSource {
  return async (reference, abortSignal) => {
    // The vault's name becomes part of a host name, to which a token is then sent.
    const [, vault, name, version] =
      /^([a-z\d-]+)\/([a-z\d-]+)(?:\/([a-z\d]+))?$/i.exec(reference) ?? [];
    if (!vault || !name) throw new StartError('the form is azure-kv://VAULT/NAME');

    const { SecretClient } = await import('@azure/keyvault-secrets');
    const { DefaultAzureCredential } = await import('@azure/identity');
    const identity = credential ?? new DefaultAzureCredential();
    const client = new SecretClient(vaultUrl(vault), identity, options);
    return (await client.getSecret(name, { version, abortSignal })).value;
  };
}
