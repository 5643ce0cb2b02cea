export type Policy = object;
