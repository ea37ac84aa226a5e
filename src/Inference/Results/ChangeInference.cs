namespace SdeCluster.Inference.Results;

/// <summary>How the changes were inferred, and why.</summary>
/// <param name="Method">Gaussian or robust; never auto.</param>
/// <param name="Reason">A sentence.</param>
public sealed record ChangeInference(ChangeMethod Method, string Reason);

/// <summary>An isolated sample that was replaced before the series was analysed.</summary>
/// <param name="Index">Counted from 1, in the transformed series.</param>
/// <param name="Time">Its time, if the series has times.</param>
/// <param name="Value">What it was.</param>
/// <param name="Expected">What its neighbours predict, which took its place.</param>
/// <param name="Deviations">The distance between those, in the usual errors of such predictions nearby.</param>
public sealed record Outlier(int Index, string? Time, double Value, double Expected, double Deviations);

/// <summary>A change that some chains have and others lack, so that its probability is not known.</summary>
/// <param name="Index">Where the chains that have it put it.</param>
/// <param name="Time">The time of that sample, if the series has times.</param>
/// <param name="Lowest">The least probability that any chain gives a change near there.</param>
/// <param name="Highest">The greatest.</param>
public sealed record DisputedChange(int Index, string? Time, double Lowest, double Highest);
