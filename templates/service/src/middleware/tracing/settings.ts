import type { Platform } from '../../engine/runtime/platform.js';

/** The SDK's packages read these themselves, except the propagators, which are set only once. */
const READ_ELSEWHERE = [
  /^OTEL_(PROPAGATORS|SERVICE_NAME|RESOURCE_ATTRIBUTES)$/,
  /^OTEL_EXPORTER_OTLP_(TRACES_)?(COMPRESSION|CERTIFICATE|CLIENT_CERTIFICATE|CLIENT_KEY)$/,
];
const MAX_INT = 2 ** 31 - 1;

/** Reads `OTEL_*` variables. As OpenTelemetry specifies, a bad value is logged and then ignored. */
export class OtelSettings {
  readonly #read = new Set<string>();

  constructor(private readonly platform: Platform) {}

  text(name: string): string | undefined {
    this.#read.add(name);
    return this.platform.variable(name)?.trim() || undefined;
  }

  int(name: string, least = 0): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    if (/^\d+$/.test(text) && Number(text) >= least) return Math.min(Number(text), MAX_INT);
    return this.ignore(name, `it must be a whole number, ${least} or more`);
  }

  /** In milliseconds. Zero means no limit. */
  timeout(name: string): number | undefined {
    const milliseconds = this.int(name);
    return milliseconds === 0 ? MAX_INT : milliseconds;
  }

  /** The entry of `known` that the variable names, in any letter case. */
  choice<Value>(name: string, known: Record<string, Value>): Value | undefined {
    const text = this.text(name);
    return text === undefined ? undefined : this.#find(name, text.toLowerCase(), known);
  }

  /** The same for a comma-separated list. Undefined if none of its entries is known. */
  choices<Value>(name: string, known: Record<string, Value>): Value[] | undefined {
    const text = this.text(name)?.toLowerCase();
    const values = [...new Set(text?.match(/[^,\s]+/g))]
      .map((word) => this.#find(name, word, known))
      .filter((value): value is Value => value !== undefined);
    return values.length > 0 ? values : undefined;
  }

  ignore(setting: string, reason: string): undefined {
    this.platform.logger.warn({}, `${setting} is ignored: ${reason}`);
    return undefined;
  }

  /** Call it last. `none`, as in `OTEL_METRICS_EXPORTER=none`, asks for nothing and is no error. */
  warnOfUnread(): void {
    for (const [name, value] of Object.entries(this.platform.variables)) {
      if (!name.startsWith('OTEL_') || !value || value === 'none') continue;
      if (!this.#read.has(name) && !READ_ELSEWHERE.some((each) => each.test(name))) {
        this.ignore(name, 'the tracing standard does not support it');
      }
    }
  }

  #find<Value>(name: string, word: string, known: Record<string, Value>): Value | undefined {
    if (Object.hasOwn(known, word)) return known[word];
    return this.ignore(`${name}=${word}`, `use one of ${Object.keys(known).join(', ')}`);
  }
}
