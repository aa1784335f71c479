/** Items in order, found by name in constant time. Names may repeat; the first in order wins. */
export class NamedList<Item extends { name: string }> {
  private order = new Set<Item>();
  private readonly byName = new Map<string, Set<Item>>();

  constructor(items: Iterable<Item>) {
    for (const item of items) this.add(item);
  }

  items(): Item[] {
    return [...this.order];
  }

  find(name: string): Item | undefined {
    const namesakes = this.byName.get(name);
    if (namesakes === undefined) return undefined;
    for (const item of namesakes.size > 1 ? this.order : namesakes) {
      if (item.name === name) return item;
    }
    return undefined;
  }

  /** Appends the item; one already in the list keeps its place. */
  add(item: Item): Item {
    this.order.add(item);
    this.byName.set(item.name, (this.byName.get(item.name) ?? new Set<Item>()).add(item));
    return item;
  }

  remove(item: Item): void {
    this.order.delete(item);
    this.byName.get(item.name)?.delete(item);
  }

  rename(item: Item, name: string): void {
    this.byName.get(item.name)?.delete(item);
    item.name = name;
    this.add(item);
  }

  /** A position before the start or past the end means that end. */
  move(item: Item, position: number): void {
    this.order.delete(item);
    const items = this.items();
    items.splice(Math.max(position, 0), 0, item);
    this.order = new Set(items);
  }
}
