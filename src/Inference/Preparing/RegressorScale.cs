namespace SdeCluster.Inference.Preparing;

/// <summary>What standardises a regressor.</summary>
internal readonly record struct RegressorScale(double Mean, double Deviation)
{
    public static RegressorScale Of(Regressor regressor)
    {
        var plain = PreparedSeries.Plain(regressor.Values, largestBefore: 0);
        return new RegressorScale(plain.Level(0), plain.Amplitude(1));
    }

    /// <summary>A missing value becomes 0. The series' own value is missing there too.</summary>
    public static double[] Standardised(Regressor regressor) =>
        Array.ConvertAll(PreparedSeries.Plain(regressor.Values, largestBefore: 0).Standardised, value =>
            double.IsNaN(value) ? 0 : value
        );
}
