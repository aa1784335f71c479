import { unusable } from "../unusable.ts";

/**
 * Checks a daemon's output, and gives the text that OpenWISP's parser for it reads correctly.
 * Gives undefined for text that is not wholly in the format, and throws where it can say more.
 */
export type Format = (text: string) => string | undefined;

/** Any JSON value. Reading a field of one that is no object gives undefined. */
export type Fields = Record<string, unknown>;

/** What text that is no JSON reads as. */
export const MALFORMED: Fields = {};

export function parseJson(text: string): Fields {
  try {
    return JSON.parse(text) ?? {};
  } catch {
    return MALFORMED;
  }
}

export function isListOf(list: unknown, isSound: (item: Fields) => unknown): list is Fields[] {
  return Array.isArray(list) && list.every((item) => item && isSound(item));
}

export function areNames(...values: unknown[]): boolean {
  return values.every((value) => value && typeof value === "string");
}

/** A mesh daemon that has just started knows no links, and OpenWISP would mark them all down. */
export function noLinks(): never {
  unusable("the reading has no links");
}
