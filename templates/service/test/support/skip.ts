/** Something that a test needs cannot be set up. The test is skipped with this message. */
export class CannotArrange extends Error {}
