import type { Config } from '../../platform/config';
import { quote, SnaplineError, validationFailed } from '../../core/errors';
import { isAllowedType } from '../../core/schema/fields/file';

export type UploadSettings = Config['uploads'];

export function badFile(rule: string, message: string): SnaplineError {
  return validationFailed([{ field: 'file', rule, message }]);
}

export function fileTooLarge({ maxSize }: UploadSettings): SnaplineError {
  return new SnaplineError(
    'PAYLOAD_TOO_LARGE',
    `The file is too large. The limit is ${maxSize} bytes (setting uploads.maxSize, SNAPLINE__UPLOADS__MAX_SIZE).`,
  );
}

export function requireAllowedType(settings: UploadSettings, name: string, type: string): void {
  const { allowedTypes = [] } = settings;
  if (isAllowedType(type, allowedTypes)) return;
  throw badFile(
    'allowedTypes',
    `The content of ${quote(name)} is ${type}. Only ${allowedTypes.join(', ')} can be uploaded (setting uploads.allowedTypes).`,
  );
}

export function tooManyPixels({ maxPixels }: UploadSettings, problem: string): SnaplineError {
  return new SnaplineError(
    'LIMIT_EXCEEDED',
    `${problem} The limit is ${maxPixels} pixels (setting uploads.maxPixels, SNAPLINE__UPLOADS__MAX_PIXELS).`,
  );
}

export function noFile(): SnaplineError {
  return new SnaplineError(
    'INVALID_BODY',
    'A media record is made by uploading a file: POST it to /api/media as multipart/form-data, or as the body with ?filename=.',
  );
}

export function fileMissing(storageName: string): SnaplineError {
  const message = `The record exists, but its file is missing from the ${storageName} storage.`;
  return new SnaplineError('RECORD_NOT_FOUND', message);
}
