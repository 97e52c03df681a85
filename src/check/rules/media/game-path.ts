export const gamePath = (path: string): string => `Interface\\AddOns\\${path.replaceAll("/", "\\")}`;
