import { isRecord, type JsonSchema } from '../json.js';
import { matchShapes } from './alternatives.js';
import { aligned, breaks, finding, type Direction, type Finding } from './change.js';
import { compareLimits } from './limits.js';
import { comparePresence, propertiesOf, type Member } from './members.js';
import { Shapes, type Constraints, type Shape } from './shapes.js';

/** Keywords whose effect is not analysed. Any change to one counts as breaking. */
const OPAQUE = `not if then else patternProperties propertyNames dependentRequired dependentSchemas
  union prefixItems contains minContains maxContains unevaluatedProperties unevaluatedItems`.split(
  /\s+/,
);

const NOTHING: JsonSchema = { not: {} };

/** One value in both versions. */
interface Step {
  before: Constraints;
  after: Constraints;
  direction: Direction;
  place: string;
  /** Cached on first use. */
  outcome?: { found: Finding[]; next: Step[] };
}

/** Compares values of two versions. Each pair of schemas is read once, however often it is used. */
export class SchemaComparison {
  readonly #before: Shapes;
  readonly #after: Shapes;
  readonly #steps = new Map<string, Step>();

  constructor(before: Record<string, JsonSchema>, after: Record<string, JsonSchema>) {
    this.#before = new Shapes(before);
    this.#after = new Shapes(after);
  }

  /** `place` names the value in messages. Inside a named schema, that name replaces it. */
  compare(
    before: Member | undefined,
    after: Member | undefined,
    direction: Direction,
    place: string,
  ): Finding[] {
    const found = comparePresence(before, after, direction, subjectOf(direction, place));
    if (!before || !after) return found;
    const first: Step = { before: before.constraints, after: after.constraints, direction, place };
    const reached = new Set([first]);
    for (const step of reached) {
      step.outcome ??= this.#evaluate(step);
      found.push(...step.outcome.found);
      for (const next of step.outcome.next) reached.add(next);
    }
    return found;
  }

  #evaluate({ before, after, direction, place }: Step): NonNullable<Step['outcome']> {
    const [old, fresh] = [this.#before.of(before), this.#after.of(after)];
    const { pairs, removed, added } = matchShapes(old, fresh);
    const found = compareTypes(removed, added, direction, subjectOf(direction, place));
    const next: Step[] = [];
    for (const [was, is] of pairs) {
      if (was.type === 'null') continue;
      const here = is.type === 'object' ? (is.name ?? place) : place;
      const subject = subjectOf(direction, here);
      if (was.type !== is.type) {
        const breaking = breaks(direction, is.type === 'integer' ? 'narrower' : 'wider');
        found.push(finding('field', breaking, `${subject} was ${was.type}, is now ${is.type}`));
      }
      found.push(
        ...compareLimits(was, is, direction, subject),
        ...this.#compareOpaque(was, is, subject),
      );
      const descend = (before: Constraints, after: Constraints, suffix: string): void => {
        next.push(this.#step({ before, after, direction, place: here + suffix }));
      };
      if (is.type === 'array') descend(schemasAt(was, 'items'), schemasAt(is, 'items'), '[]');
      if (is.type !== 'object') continue;

      const properties = aligned(
        propertiesOf(was, direction, this.#before),
        propertiesOf(is, direction, this.#after),
      );
      for (const [name, one, other] of properties) {
        found.push(...comparePresence(one, other, direction, `${subject}.${name}`));
        if (one && other) descend(one.constraints, other.constraints, `.${name}`);
      }
      found.push(...compareOpenness(was, is, direction, subject));
      if (isClosed(was) || isClosed(is)) continue;
      descend(schemasAt(was, 'additionalProperties'), schemasAt(is, 'additionalProperties'), '.*');
    }
    return { found, next };
  }

  #step(step: Step): Step {
    const key = `${step.direction} ${this.#before.key(step.before)} ${this.#after.key(step.after)}`;
    const known = this.#steps.get(key);
    if (!known) this.#steps.set(key, step);
    return known ?? step;
  }

  #compareOpaque(before: Shape, after: Shape, subject: string): Finding[] {
    const textOf = (shapes: Shapes, { parts }: Shape, keyword: string): string =>
      parts
        .filter((part) => keyword in part)
        .map((part) =>
          shapes.fingerprint({ [keyword === 'union' ? 'anyOf' : keyword]: part[keyword] }),
        )
        .join();
    return OPAQUE.filter(
      (keyword) => textOf(this.#before, before, keyword) !== textOf(this.#after, after, keyword),
    ).map((keyword) =>
      finding('field', true, `${subject}: ${keyword} changed, to an unknown effect`),
    );
  }
}

function subjectOf(direction: Direction, place: string): string {
  return `${direction === 'input' ? 'Input' : 'Output'} ${place}`;
}

function compareTypes(
  removed: Shape[],
  added: Shape[],
  direction: Direction,
  subject: string,
): Finding[] {
  const namesOf = (shapes: Shape[]): string =>
    [...new Set(shapes.map(({ type, name }) => (type === 'object' && name) || type))].join(' or ');
  const hasAny = (shapes: Shape[]): boolean => shapes.some(({ type }) => type === 'any');
  const [lost, gained] = [namesOf(removed), namesOf(added)];
  if (!lost && !gained) return [];
  const breaking = direction === 'input' ? lost && !hasAny(added) : gained && !hasAny(removed);
  const oneWay = lost ? `can no longer be ${lost}` : `can now be ${gained}`;
  const words = lost && gained ? `was ${lost}, is now ${gained}` : oneWay;
  return [finding('field', Boolean(breaking), `${subject} ${words}`)];
}

function compareOpenness(
  before: Shape,
  after: Shape,
  direction: Direction,
  subject: string,
): Finding[] {
  if (isClosed(before) === isClosed(after)) return [];
  // In an output, this breaks callers only if the extra fields were declared, as in a map.
  const wasUsed = direction === 'input' || before.parts.some((part) => part.additionalProperties);
  const words = isClosed(after) ? 'can no longer' : 'can now';
  return [
    finding('field', isClosed(after) && wasUsed, `${subject} ${words} have undeclared fields`),
  ];
}

function isClosed({ parts }: Shape): boolean {
  return parts.some(({ additionalProperties }) => additionalProperties === false);
}

function schemasAt({ parts }: Shape, keyword: 'items' | 'additionalProperties'): Constraints {
  return parts
    .map((part) => (part[keyword] === false ? NOTHING : part[keyword]))
    .filter((schema) => isRecord(schema));
}
