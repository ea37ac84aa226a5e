using System.Numerics;
using MathNet.Numerics;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Studies;

/// <summary>A process at one time, without its lines.</summary>
/// <param name="LogPsd">The log of the two-sided PSD, at a frequency in cycles a sample.</param>
internal sealed record KnownSpectrum(Func<double, double> LogPsd);

/// <summary>
/// A stretch of an autoregression, of an ARMA process, or of a process given by its density. With final coefficients,
/// those of an autoregression move linearly from the first to those.
/// </summary>
internal sealed record Piece(
    int Length,
    IReadOnlyList<double> Ar,
    double NoiseSd = 1,
    IReadOnlyList<double>? FinalAr = null
)
{
    private const int HighestOrder = 200;
    private const int TimesChecked = 100;
    private const int FrequenciesChecked = 1000;

    // Repeated roots are found only to about this accuracy.
    private const double NearestRootToCircle = 1e-5;

    /// <summary>θ in x_t = Σ_k φ_k x_{t−k} + σ (ε_t + Σ_k θ_k ε_{t−k}).</summary>
    public IReadOnlyList<double> Ma { get; init; } = [];

    /// <summary>In place of coefficients, a <see cref="SpectrumFormula"/> for the two-sided density at σ = 1.</summary>
    public string? Spectrum { get; init; }

    /// <summary>In place of all those, formulas in the time u for φ.</summary>
    public IReadOnlyList<string> MovingAr { get; init; } = [];

    /// <summary>Likewise for θ.</summary>
    public IReadOnlyList<string> MovingMa { get; init; } = [];

    /// <summary>With formulas, the degrees of freedom of innovations that follow Student's t. Their variance stays σ².</summary>
    public double? Freedom { get; init; }

    internal bool HasFormulas => MovingAr.Count + MovingMa.Count > 0;

    internal bool Moves => FinalAr is not null || HasFormulas;

    internal bool IsAutoregression => Ma.Count == 0 && Spectrum is null && !HasFormulas;

    /// <summary>The autoregressive part of the law of the sample that follows this many of the piece.</summary>
    public Autoregression At(int sample) =>
        new(
            FinalAr is null
                ? Ar
                : [.. Ar.Zip(FinalAr, (first, final) => double.Lerp(first, final, (sample + 1.0) / Length))],
            NoiseSd
        );

    /// <summary>The spectrum at the sample that follows this many of the piece.</summary>
    public KnownSpectrum SpectrumAt(int sample)
    {
        if (HasFormulas)
        {
            return new MovingCoefficients(this).At(sample).SpectrumAt(sample);
        }

        var autoregression = At(sample);
        var shape = Spectrum is null ? MovingAverageGain : Density(Spectrum);
        return new KnownSpectrum(frequency => autoregression.LogPsd(frequency) + Math.Log(shape(frequency)));
    }

    /// <summary>Why it has no spectrum that can be simulated and scored, to follow the process's name; null if it has.</summary>
    public string? Trouble()
    {
        if (NoiseSd is not (> 1e-100 and < 1e100))
        {
            return "needs a positive noise standard deviation.";
        }

        if (Math.Max(Ar.Count, Ma.Count) > HighestOrder)
        {
            return $"has more than {HighestOrder} coefficients.";
        }

        if (HasFormulas || Freedom is not null)
        {
            return Ar.Count + Ma.Count > 0 || Spectrum is not null || FinalAr is not null || !HasFormulas
                    ? "can have moving coefficients only in place of all others, and degrees of freedom only with moving coefficients."
                : Freedom is not (null or (> 2 and < 1e6))
                    ? "needs more than 2 degrees of freedom, or it has no spectrum."
                : new MovingCoefficients(this).Trouble();
        }

        if (FinalAr is not null && !IsAutoregression)
        {
            return "can have final coefficients only as a pure autoregression.";
        }

        if ((FinalAr ?? Ar).Count != Ar.Count)
        {
            return "needs as many final coefficients as first ones. Pad with zeros.";
        }

        return Spectrum is null ? AutoregressionTrouble() ?? MovingAverageTrouble() : FormulaTrouble(Spectrum);
    }

    /// <summary>A draw from the stationary process, which is exact but for a formula's.</summary>
    public double[] SimulateStationary(RandomStream random)
    {
        if (Spectrum is not null)
        {
            return [.. CirculantEmbedding.Simulate(Density(Spectrum), Length, random).Select(value => NoiseSd * value)];
        }

        // The two filters commute, so the moving average can be taken of an exact autoregression.
        var inner = At(0).Simulate(Length + Ma.Count, random);
        var series = inner[Ma.Count..];
        for (var t = 0; t < Length; t++)
        {
            for (var k = 1; k <= Ma.Count; k++)
            {
                series[t] += Ma[k - 1] * inner[t + Ma.Count - k];
            }
        }

        return series;
    }

    private static Func<double, double> Density(string text)
    {
        var formula = SpectrumFormula.Parse(text);
        return frequency =>
        {
            var density = formula(frequency);
            return density is > 1e-100 and < 1e100
                ? density
                : throw new InvalidInputException(
                    $"The spectrum '{text}' is {density} at f = {frequency}. It must be between 1e-100 and 1e100 for f from 0 to 0.5."
                );
        };
    }

    private double MovingAverageGain(double frequency)
    {
        var response = Complex.One;
        for (var k = 1; k <= Ma.Count; k++)
        {
            response += Ma[k - 1] * Complex.FromPolarCoordinates(1, -2 * Math.PI * k * frequency);
        }

        return response.Magnitude * response.Magnitude;
    }

    private string? AutoregressionTrouble()
    {
        var steps = FinalAr is null ? 0 : TimesChecked;
        var unstable = Enumerable
            .Range(0, steps + 1)
            .Select(i => At((int)((long)i * Length / TimesChecked) - 1))
            .FirstOrDefault(law => !law.IsStationary);
        return unstable is null
            ? null
            : $"is not stationary: AR({string.Join(", ", unstable.Coefficients)}) has a root on or inside the unit circle, so it has no spectrum. Mind the signs: x[t] = a1·x[t−1] + a2·x[t−2] + … + noise.";
    }

    private string? MovingAverageTrouble()
    {
        if (!Ma.All(coefficient => Math.Abs(coefficient) < 1e6))
        {
            return "needs moving-average coefficients smaller than a million.";
        }

        // The reversed polynomial has the reciprocal roots, and leads with 1 whatever the coefficients.
        var roots = FindRoots.Polynomial([.. Ma.Reverse(), 1]);
        return roots.Any(root => Math.Abs(root.Magnitude - 1) < NearestRootToCircle)
            ? $"has no log spectrum: MA({string.Join(", ", Ma)}) has a root on the unit circle, where the density is zero."
            : null;
    }

    private string? FormulaTrouble(string text)
    {
        if (Ar.Count + Ma.Count > 0)
        {
            return "has both a spectrum and coefficients. Give one or the other.";
        }

        try
        {
            var density = Density(text);
            for (var j = 0; j <= FrequenciesChecked; j++)
            {
                density(0.5 * j / FrequenciesChecked);
            }

            return null;
        }
        catch (InvalidInputException error)
        {
            return $"cannot be simulated. {Messages.Message.Of(error)}";
        }
    }
}
