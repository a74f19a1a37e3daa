import {
  AlwaysOffSampler,
  AlwaysOnSampler,
  ParentBasedSampler,
  TraceIdRatioBasedSampler,
  type Sampler,
} from '@opentelemetry/sdk-trace';
import { StartError } from '../../engine/runtime/start-error.js';
import type { OtelSettings } from './settings.js';

const ARGUMENT = 'OTEL_TRACES_SAMPLER_ARG';
const RULE = 'must be a number from 0 to 1';

/** With no sampler named, the argument alone sets the share of new traces to keep. */
export function samplerFrom(settings: OtelSettings): Sampler {
  const ratio = Number(settings.text(ARGUMENT) ?? 1);
  const isValid = ratio >= 0 && ratio <= 1;
  if (!isValid && !settings.text('OTEL_TRACES_SAMPLER'))
    throw new StartError(`${ARGUMENT} ${RULE}`);
  if (!isValid) settings.ignore(ARGUMENT, `it ${RULE}`);

  const byRatio = new TraceIdRatioBasedSampler(isValid ? ratio : 1);
  const parentOr = (root: Sampler): Sampler => new ParentBasedSampler({ root });
  const named = settings.choice<Sampler>('OTEL_TRACES_SAMPLER', {
    always_on: new AlwaysOnSampler(),
    always_off: new AlwaysOffSampler(),
    traceidratio: byRatio,
    parentbased_always_on: parentOr(new AlwaysOnSampler()),
    parentbased_always_off: parentOr(new AlwaysOffSampler()),
    parentbased_traceidratio: parentOr(byRatio),
  });
  return named ?? parentOr(byRatio);
}
