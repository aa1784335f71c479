/** ISO 8601 in UTC, to the second. */
export function isoTime(wall: number): string {
  return new Date(wall).toISOString().replace(/\.\d+/, "");
}
