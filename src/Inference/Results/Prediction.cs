namespace SdeCluster.Inference.Results;

/// <summary>What is expected of the transformed series at a sample that it lacks, with 95% bands. No further change is allowed for.</summary>
/// <param name="Index">The sample, from 1. It may be past the end.</param>
/// <param name="Mean">The trend, the cycles and the regressors' effects. Where a regressor is unknown, those are at their average.</param>
/// <param name="MeanLower">The lower edge of that curve's band.</param>
/// <param name="MeanUpper">Its upper edge.</param>
/// <param name="Value">The mean, plus what the samples nearby say of the noise.</param>
/// <param name="Lower">The lower edge of the band for the sample itself.</param>
/// <param name="Upper">Its upper edge.</param>
public sealed record Prediction(
    int Index,
    double Mean,
    double MeanLower,
    double MeanUpper,
    double Value,
    double Lower,
    double Upper
)
{
    /// <summary>The samples that follow the series.</summary>
    /// <param name="series">As it was given to the sweep.</param>
    /// <param name="result">Its result.</param>
    /// <param name="count">How many.</param>
    /// <exception cref="InvalidInputException">The result is of another series or of an earlier release, or the count is out of range.</exception>
    public static IReadOnlyList<Prediction> Ahead(TimeSeries series, SweepResult result, int count) =>
        Predictor.Of(series, result).Ahead(count);

    /// <summary>The samples that are missing.</summary>
    /// <param name="series">As it was given to the sweep.</param>
    /// <param name="result">Its result.</param>
    /// <exception cref="InvalidInputException">The result is of another series, or of an earlier release.</exception>
    public static IReadOnlyList<Prediction> InGaps(TimeSeries series, SweepResult result) =>
        Predictor.Of(series, result).InGaps();
}
