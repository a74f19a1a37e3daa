export const REGION_NAMES = [
  'IMPORTS',
  'MIDDLEWARE_SETUP',
  'ROUTE_STANDARDS',
  'RESPONSE_WRAP',
  'ERROR_HANDLER',
] as const;

export type RegionName = (typeof REGION_NAMES)[number];

/** The names that injected code uses, each with its middleware module and its region. */
export const NAMES = {
  envelope: { module: 'response', region: 'RESPONSE_WRAP' },
  envelopeIfJson: { module: 'response', region: 'RESPONSE_WRAP' },
  routeStandards: { module: 'setup', region: 'ROUTE_STANDARDS' },
  setupErrorHandler: { module: 'setup', region: 'ERROR_HANDLER' },
  setupMiddleware: { module: 'setup', region: 'MIDDLEWARE_SETUP' },
  withStandards: { module: 'setup', region: 'MIDDLEWARE_SETUP' },
} as const satisfies Record<string, { module: string; region: RegionName }>;

export type Name = keyof typeof NAMES;

export const ALL_NAMES = Object.keys(NAMES) as Name[];

const aliasOf = (name: Name): string => `std${name.charAt(0).toUpperCase()}${name.slice(1)}`;

const BY_LOCAL_NAME = new Map(
  ALL_NAMES.flatMap((name) => [[name, name] as const, [aliasOf(name), name] as const]),
);

/** The injected name for which `local` is the name itself or a generated alias. */
export function canonicalName(local: string): Name | undefined {
  return BY_LOCAL_NAME.get(local.startsWith('std') ? local.replace(/\d+$/, '') : local);
}

/** `envelope`, or else `stdEnvelope`, `stdEnvelope2` and so on. */
export function unusedName(name: Name, taken: ReadonlySet<string>): string {
  let local: string = name;
  for (let count = 1; taken.has(local); count++) local = aliasOf(name) + (count > 1 ? count : '');
  return local;
}

export function markerText(region: RegionName, edge: 'BEGIN' | 'END'): string {
  return `<<< STANDARDIZATION:${region}:${edge} >>>`;
}
