export { findFile, type NamedFile } from './find-file';
export { fileMissing, fileTooLarge, noFile, type UploadSettings } from './refusals';
export type { Size } from './resized';
export { spool } from './spool';
export { storageOf, type StorageProvider } from './storage';
export { type Receive, type Received, Uploads } from './uploads';
export { fileUses } from './usage';
