import type { SecretManagerServiceClient } from '@google-cloud/secret-manager';
import { StartError } from '../runtime/start-error.js';
import type { SecretSource } from './resolve.js';

type ClientOptions = ConstructorParameters<typeof SecretManagerServiceClient>[0];

/** `gcp-sm://PROJECT/NAME`, optionally with `/VERSION`, by Application Default Credentials. */
export function gcpSecrets(options: ClientOptions = {}): SecretSource {
  return async (reference) => {
    const [, project, secret, version = 'latest'] =
      /^([\w.:-]+)\/([\w-]+)(?:\/([\w-]+))?$/.exec(reference) ?? [];
    if (!project || !secret) throw new StartError('the form is gcp-sm://PROJECT/NAME');

    const sdk = await import('@google-cloud/secret-manager');
    // REST is enough for one call, and avoids setting up gRPC.
    const client = new sdk.SecretManagerServiceClient({ fallback: true, ...options });
    // Without this, missing credentials cause an unhandled rejection inside the SDK.
    await client.initialize();
    try {
      const name = client.secretVersionPath(project, secret, version);
      const [{ payload }] = await client.accessSecretVersion({ name });
      return payload?.data ?? undefined;
    } finally {
      await client.close();
    }
  };
}
