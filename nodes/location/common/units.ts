/** In metres. */
export const US_SURVEY_FOOT = 1200 / 3937;
