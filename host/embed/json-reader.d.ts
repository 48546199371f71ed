/** The BIR of a function `read(text)`, which calls the library's `parse`. The build compiles it. */
export const JSON_READER: string;
