/** ISO 7168-2, the condensed format for the exchange of air quality data. */
export { aggregate, type ArchiveOptions } from "./archive";
export { formatFileName, parseFileName, type FileName, type FileQualifier, type Kind } from "./file-name";
export { MEASURANDS, type KnownMeasurand } from "./measurands";
export type { Block, DataFile, DataType, Measurand, Notation, Site, Supplier } from "./model";
export type { MeasurandOptions, MeasureOptions, SiteOptions } from "./options";
export { read, type ReadOptions } from "./read";
export { write, type Output, type WriteOptions } from "./write";
