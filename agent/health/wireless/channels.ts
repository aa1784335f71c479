/** The channel at this many MHz, in the bands of 2.4, 4.9, 5, 6 and 60 GHz. */
export function channelOf(frequency: number | undefined): number | undefined {
  if (!frequency || frequency < 2412) return undefined;
  if (frequency === 2484) return 14;
  if (frequency === 5935) return 2;
  if (frequency > 56160) return (frequency - 56160) / 2160;
  const base = [5950, 5000, 4000].find((start) => frequency > start) ?? 2407;
  return (frequency - base) / 5;
}
