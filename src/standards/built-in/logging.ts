import type { OrDeferred } from '../deferred.js';
import { loggingProbes } from '../probes/logging.js';
import { Imported, type Standard } from '../standard.js';
import { featuresOf } from '../view.js';

export interface LoggingConfig {
  format: 'json' | 'text';
  level: OrDeferred<string>;
  redact: OrDeferred<OrDeferred<string>[]>;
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
  fixed: ['format'],
  replaces: ['morgan', 'pino-http'],
  scriptedProbes: loggingProbes,
  wire: ({ config: { format, level, redact } }, { service }) => [
    {
      takesPlatform: true,
      options: {
        level,
        redact,
        keyHeader: featuresOf(service.standards).credentialHeader?.toLowerCase(),
        ...(format === 'text' && {
          format: new Imported('textLine', 'middleware/logging/text.ts'),
        }),
      },
    },
  ],
};
