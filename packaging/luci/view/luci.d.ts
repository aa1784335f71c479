/** All of LuCI that the page uses. The loader supplies these; build.ts asks for them. */
declare const L: { hasViewPermission(): boolean | null };

declare const view: { extend(members: object): unknown };

declare const rpc: {
  declare(options: {
    object: string;
    method: string;
    params: string[];
    /** Without this, a failure resolves to its status number. */
    reject: true;
    nobatch: boolean;
  }): (...args: unknown[]) => Promise<unknown>;
};

declare const poll: {
  add(task: () => Promise<void>, seconds: number): void;
  remove(task: () => Promise<void>): void;
};

declare module "*.css" {
  const text: string;
  export default text;
}
