import type { SecretsManagerClientConfig } from '@aws-sdk/client-secrets-manager';
import type { SecretSource } from './resolve.js';

/** `aws-sm://NAME`, or an ARN. The region and the credentials come from the SDK's default chain. */
export function awsSecrets(config: SecretsManagerClientConfig = {}): SecretSource {
  return async (SecretId, abortSignal) => {
    const { GetSecretValueCommand, SecretsManagerClient } =
      await import('@aws-sdk/client-secrets-manager');
    const client = new SecretsManagerClient(config);
    try {
      const secret = await client.send(new GetSecretValueCommand({ SecretId }), { abortSignal });
      return secret.SecretString ?? secret.SecretBinary;
    } finally {
      client.destroy();
    }
  };
}
