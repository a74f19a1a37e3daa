let formattedAt = 0;
let formatted = '';

/** The time in ISO form. Formatting is slow, so calls within one millisecond share the text. */
export function isoNow(): string {
  const now = Date.now();
  if (now !== formattedAt) {
    formattedAt = now;
    formatted = new Date(now).toISOString();
  }
  return formatted;
}
