/** Something that a test needs cannot be set up. The test is skipped with this message. */
export class CannotArrange extends Error {}

/** The service rejected a request that was to set something up. */
export class Rejected extends Error {}
