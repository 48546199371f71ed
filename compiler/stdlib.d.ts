/** The text of each bundled module by its import path, such as `stdlib/math.pcd`. The build writes it. */
export declare const STDLIB: ReadonlyMap<string, string>;
