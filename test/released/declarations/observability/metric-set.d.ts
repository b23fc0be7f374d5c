import { type MetricUnit } from "./metric-rules.js";
export interface Metrics {
    add(name: string, value?: number, unit?: MetricUnit): void;
    setDimension(name: string, value: string | undefined): void;
    setProperty(name: string, value: unknown): void;
}
export declare class MetricSet implements Metrics {
    #private;
    constructor(namespace: string, dimensions: Record<string, string | undefined>);
    add(name: string, value?: number, unit?: MetricUnit): void;
    setDimension(name: string, value?: string | undefined): void;
    setProperty(name: string, given: unknown): void;
    flush(): void;
}
