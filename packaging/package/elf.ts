const PT_LOAD = 1;

/** Where the fields lie in the ELF header and in a program header, by the size of an address. */
const LAYOUTS = {
  4: { phoff: 28, shoff: 32, phentsize: 42, shentsize: 46, offset: 4, filesz: 16 },
  8: { phoff: 32, shoff: 40, phentsize: 54, shentsize: 58, offset: 8, filesz: 32 },
} as const;

/** The program without its section table and all else that is never loaded, as OpenWrt ships them. */
export function loadedPart(program: Buffer): Buffer {
  const width = program[4] === 2 ? 8 : 4;
  const at = LAYOUTS[width];
  const read = (offset: number, size: number): number => {
    const bytes = [...program.subarray(offset, offset + size)];
    if (program[5] === 1) bytes.reverse();
    return bytes.reduce((value, byte) => value * 256 + byte, 0);
  };
  const ends = Array.from({ length: read(at.phentsize + 2, 2) }, (_, index) => {
    const segment = read(at.phoff, width) + index * read(at.phentsize, 2);
    const loaded = read(segment, 4) === PT_LOAD;
    return loaded ? read(segment + at.offset, width) + read(segment + at.filesz, width) : 0;
  });
  return Buffer.from(program.subarray(0, Math.max(...ends)))
    .fill(0, at.shoff, at.shoff + width)
    .fill(0, at.shentsize, at.shentsize + 6);
}
