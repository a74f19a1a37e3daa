import { auth } from '../../standards/auth.js';
import type { WiredStandard } from './wiring.js';

/** An `outer` part goes just outside auth, or where its standard stands if that is further out. */
export function requestOrder(wirings: readonly WiredStandard[]): WiredStandard[] {
  const steps = wirings.filter(({ slot }) => ['request', 'guard', 'outer'].includes(slot));
  const authAt = steps.findIndex(({ applied }) => applied.standard.id === auth.id);
  const routeAt = steps.findIndex(({ applied }) => applied.stage === 'route');
  const border = [authAt, routeAt, steps.length].find((index) => index >= 0);
  const inner = steps.slice(border);
  return [
    ...steps.slice(0, border),
    ...inner.filter(({ slot }) => slot === 'outer'),
    ...inner.filter(({ slot }) => slot !== 'outer'),
  ];
}
