import type { Notation } from "../common/angles";
import type { GridOptions } from "./datum";

export type System = "latlon" | "utm" | "spcs";
export type Quadrant = "NE" | "NW" | "SE" | "SW";

/** What the two parties to an exchange must agree on, since a record does not show it. */
export interface DecodeOptions extends GridOptions {
  /** `native` leaves a State Plane position on its zone's own datum. The default is `wgs84`. */
  readonly datum?: "wgs84" | "native";
  /** 2.1.6.2: where a latitude and longitude with no hemispheres lie. */
  readonly quadrant?: Quadrant | "none";
  /** The default is `comma`. Reading needs it only for angles with neither hemispheres nor a separator. */
  readonly separator?: "comma" | "blank" | "none";
  /** 2.1.7.1: latitude and longitude have no decimal point, and `notation` and `decimals` say where it belongs. */
  readonly impliedPoint?: boolean;
  /** The default is `degrees`. */
  readonly notation?: Notation;
  /** Of the last unit. The defaults are 7, 5 or 3 for angles, 3 for UTM and 2 for State Plane. */
  readonly decimals?: number;
  /** 3.2.4. Feet are US survey feet. `alt` is always in metres. */
  readonly elevationUnit?: "metres" | "feet";
}

export interface EncodeOptions extends DecodeOptions {
  /** The default is `latlon`. */
  readonly system?: System;
  /** The four-digit State Plane code. It may be left out where only one zone can hold the position. */
  readonly zone?: string | number;
  /** 2.3.2: `code` (3104), `short` (L), or `short-numeric`, which differs in giving Wyoming's zones by number. */
  readonly zoneNotation?: "code" | "short" | "short-numeric";
  /** 2.3.1: `alpha` (NY) or `numeric` (36). */
  readonly jurisdiction?: "alpha" | "numeric";
  /** 2.1.6: `letters`, `signs`, or `none` within the `quadrant`. */
  readonly hemisphere?: "letters" | "signs" | "none";
  /** The default is as many as the elevation has, up to three. */
  readonly elevationDecimals?: number;
  /** 3.2.2: whether an elevation at or above the datum has a plus sign. */
  readonly elevationSign?: boolean;
}
