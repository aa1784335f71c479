/** Hands out `<stem>1`, `<stem>2` and so on, skipping taken names, without counting from 1 again. */
export class NameCounter {
  private readonly last = new Map<string, number>();
  private readonly isTaken: (name: string) => boolean;

  constructor(isTaken: (name: string) => boolean) {
    this.isTaken = isTaken;
  }

  next(stem: string): string {
    let number = (this.last.get(stem) ?? 0) + 1;
    while (this.isTaken(stem + number)) number++;
    this.last.set(stem, number);
    return stem + number;
  }
}
