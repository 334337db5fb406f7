import type { Messages } from '#lib/platform/i18n/catalogs.ts'

export type FileLabels = Messages['files']['form']
