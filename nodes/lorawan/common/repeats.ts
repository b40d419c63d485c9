import type { Observation } from "../../core/observation";

function repeats(earlier: Observation, later: Observation): boolean {
  const { value, unit, quality, start, lat, lon } = earlier;
  const samePlace = lat === undefined || later.lat === undefined || (lat === later.lat && lon === later.lon);
  return (
    value === later.value && unit === later.unit && quality === later.quality && start === later.start && samePlace
  );
}

function hasRepeatedName(observations: readonly Observation[]): boolean {
  const names = new Set<string>();
  for (const { name } of observations) names.add(name);
  return names.size < observations.length;
}

/**
 * Settles a name that one frame gives several times for one instant. Only their order tells such values apart, and a
 * name must not depend on that. So a value that says the same again counts once, and values that differ all stay under
 * the one name, as suspect.
 */
export function settleRepeats(observations: Observation[]): Observation[] {
  if (!hasRepeatedName(observations)) return observations;
  const latest = new Map<string, Observation>();
  const conflicting = new Set<Observation>();
  const kept = observations.filter((observation) => {
    const key = observation.time + observation.name;
    const earlier = latest.get(key);
    if (earlier && repeats(earlier, observation)) {
      // The later one may have a position that the earlier lacks.
      Object.assign(earlier, observation);
      return false;
    }
    if (earlier) conflicting.add(earlier).add(observation);
    latest.set(key, observation);
    return true;
  });
  for (const observation of conflicting) {
    if (observation.quality === "good" || observation.quality === "corrected") observation.quality = "suspect";
    observation.code ??= "conflict";
  }
  return kept;
}
