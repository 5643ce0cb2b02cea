// The index of field types: one line for each, under the name that definitions use.
export { array } from './array';
export { blocks } from './blocks';
export { boolean } from './boolean';
export { date } from './date';
export { datetime } from './datetime';
export { decimal } from './decimal';
export { enumeration as enum } from './enum';
export { file } from './file';
export { json } from './json';
export { number } from './number';
export { object } from './object';
export { relation } from './relation';
export { string } from './string';
export { text } from './text';
export { timestamp } from './timestamp';
export { uuid } from './uuid';
