namespace SdeCluster.Inference.Results;

/// <summary>A way in which residuals are not independent and Gaussian.</summary>
public enum Misfit
{
    /// <summary>They are correlated, so the spectrum misses something.</summary>
    Correlation,

    /// <summary>Their tails are heavy, or they are skewed.</summary>
    Tails,

    /// <summary>Their power comes and goes, in bursts or in a cycle.</summary>
    UnevenPower,

    /// <summary>Their power is even as a whole, but changes slowly in one band.</summary>
    UnevenBand,
}

/// <summary>How well a segment's spectrum and Gaussian noise describe it, judged by its whitened residuals.</summary>
public sealed record FitCheck
{
    /// <summary>The checks whose p-value is below 0.001; empty if the segment fits.</summary>
    public required IReadOnlyList<Misfit> Failed { get; init; }

    /// <summary>The p-value of Ljung and Box's test on <see cref="Autocorrelation"/>.</summary>
    public required double CorrelationP { get; init; }

    /// <summary>The p-value for heavy tails or skew.</summary>
    public required double TailsP { get; init; }

    /// <summary>The p-value for correlation between the residuals' sizes.</summary>
    public required double UnevenPowerP { get; init; }

    /// <summary>The p-value for a slow change of power in some octave. Null if that was not checked.</summary>
    public double? UnevenBandP { get; init; }

    /// <summary>3 for Gaussian noise.</summary>
    public required double Kurtosis { get; init; }

    /// <summary>0 for Gaussian noise.</summary>
    public required double Skewness { get; init; }

    /// <summary>The number of residuals. Samples that may belong to a neighbouring segment are left out.</summary>
    public required int Count { get; init; }

    /// <summary>The residuals' autocorrelations, from lag 1.</summary>
    public required IReadOnlyList<double> Autocorrelation { get; init; }

    /// <summary>Evenly spaced quantiles of the standard normal, out to those of the extreme residuals.</summary>
    public required IReadOnlyList<double> NormalQuantile { get; init; }

    /// <summary>The standardised residuals' quantiles at the same probabilities.</summary>
    public required IReadOnlyList<double> Quantile { get; init; }

    /// <summary>The standardised residuals' mean square in each of some equal parts of the segment.</summary>
    public required IReadOnlyList<double> Power { get; init; }

    /// <summary>What the residuals have, in a few words.</summary>
    internal string Describe(Misfit misfit) =>
        misfit switch
        {
            Misfit.Correlation => "left-over correlation",
            Misfit.UnevenPower => "uneven power",
            Misfit.UnevenBand => "uneven power in one band",

            // The standard error of the kurtosis is twice that of the skewness.
            _ when Kurtosis - 3 > 2 * Math.Abs(Skewness) => $"heavy tails (kurtosis {Kurtosis:0.0})",
            _ => $"a skew of {Skewness:0.0#}",
        };
}
