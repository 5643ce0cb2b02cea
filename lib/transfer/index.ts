export { type ImportReport, type ImportServices, importSource } from './import';
export { importModes, type ImportOptions } from './options';
export { jsonSource } from './read/json';
export { fileTooLarge, withUpload } from './read/upload';
