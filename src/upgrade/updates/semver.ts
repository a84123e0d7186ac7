// A bundle of its own, loaded on need, so that the library is no dependency of every install.
export { compare, gt, intersects, lte, major, prerelease, satisfies, valid, validRange } from 'semver';
