import type { Service } from '../model/service.js';
import type { AuthConfig } from './auth.js';
import { Imported, type Standard } from './standard.js';

interface LoggingConfig {
  format: 'json' | 'text';
  level: string;
  redact: string[];
}

export const logging: Standard<LoggingConfig> = {
  id: 'logging',
  summary: 'Writes one log line for each request.',
  transforms: 'Request → LoggedRequest',
  config: {
    format: { enum: ['json', 'text'], default: 'json' },
    level: {
      enum: ['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'],
      default: 'info',
    },
    redact: {
      description: 'Field names, or paths such as user.address.*, whose values are hidden.',
      type: 'array',
      items: { type: 'string', pattern: '^(\\*|[\\w$-]+)(\\.(\\*|[\\w$-]+))*$' },
      default: [],
    },
  },
  wire: ({ config: { format, level, redact } }, { service }) => [
    {
      slot: 'request',
      file: 'logging.ts',
      factory: 'logging',
      takesPlatform: true,
      options: {
        level,
        redact: [...redact, ...keyHeaderOf(service)],
        ...(format === 'text' && {
          format: new Imported('textLine', 'middleware/logging/text.ts'),
        }),
      },
    },
  ],
};

function keyHeaderOf({ standards }: Service): string[] {
  const auth = standards.find(({ standard }) => standard.id === 'auth');
  const header = (auth?.config as AuthConfig | undefined)?.header;
  return header ? [header.toLowerCase()] : [];
}
