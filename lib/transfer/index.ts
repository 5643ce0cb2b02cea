export { requireImporter } from './access';
export { exportFormats, exportRecords, type ExportFormat } from './export';
export { importFiles, type ImportReport, type ImportServices, previewFiles } from './import';
export { type ImportOptions, parseImportOptions, readingOptions } from './options';
export type { ImportPreview } from './preview';
export type { OnProgress } from './progress';
export { fileTooLarge, type Upload, withUploads } from './read/upload';
export { Staging } from './staging';
