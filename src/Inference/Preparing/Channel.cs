using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Partitions.Scores;
using SdeCluster.Inference.Partitions.Search;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Inference.Trends;

namespace SdeCluster.Inference.Preparing;

/// <summary>What one series says by itself of its mean, its events and its noise. Channels can be made side by side.</summary>
internal sealed class Channel
{
    private readonly CancellationToken _cancellation;
    private bool _repeats;

    private Channel(CleanSeries clean, CancellationToken cancellation)
    {
        Clean = clean;
        _cancellation = cancellation;
        var values = clean.Gaps.Blank(clean.Prepared.Standardised);
        var settings = clean.Settings;
        MeanLimits = new PartitionPrior(values.Length, settings.MostToSettle, settings.ShortestStep);
        if (settings.Mean == MeanChoice.Constant)
        {
            Noise = NoiseChanges.In(values, settings, repeats: false, cancellation);
            return;
        }

        var isPositive = PreparedSeries.Present(clean.Series.Values).Min() >= 0;
        var heavyTails = settings.Changes != ChangeMethod.Gaussian;
        Search = new MeanSearch(
            MeanLimits,
            heavyTails,
            isPositive ? -clean.Prepared.MeanInDeviations : null,
            cancellation
        );
        Mean = Best(
            MeanModel.Plain(Dithered(values)) with
            {
                Regressors = [.. clean.Series.Regressors.Select(RegressorScale.Standardised)],
                Cancellation = cancellation,
            }
        );
        Events =
            settings.Changes == ChangeMethod.Gaussian || _repeats ? [] : EventSearch.In(Mean, settings.ShortestSegment);
        if (Events.Count > 0)
        {
            Mean = Best(EventSearch.Without(Mean.Model, Events.Select(one => one.Extent)));
        }

        // Steps look like changes of the noise, and a loud stretch like many steps. So each is fitted again given the other.
        Noise = NoiseOf(Mean);
        var squares = Events.Count > 0 ? KalmanFilter.Smooth(Mean.Model).Squares : [];
        if (
            Events.ConvertAll(one => EventSearch.WithAftermath(one, Noise.Cuts, squares)) is var longer
            && !longer.SequenceEqual(Events)
        )
        {
            Events = longer;
            Mean = MeanFit.Of(EventSearch.Without(Mean.Model, Events.Select(one => one.Extent))).Refined(heavyTails);
            Noise = NoiseOf(Mean);
        }

        var first = Mean;
        if (Noise.Cuts.Length > 0 && (!HasWaveform || Mean.Model.Shocks.Length > 0))
        {
            var pieces = Mean.Model with
            {
                Noise = [.. Noise.Cuts.Prepend(0).Select(start => Mean.Model.Noise[0] with { Start = start })],
            };
            Mean = HasWaveform ? MeanFit.Afresh(pieces).Refined(heavyTails) : Best(pieces);
        }

        Mean = HasWaveform ? WaveformShocks.WithPlainShocks(Mean, heavyTails) : Mean;
        Noise = IsAlike(first.Model, Mean.Model) && Noise.IsDependent == HasWaveform ? Noise : NoiseOf(Mean);
        Noise = settings.Drifts ? Noise.BesideDrift(Residuals(Mean), Clean.Settings, cancellation) : Noise;
    }

    public CleanSeries Clean { get; }

    public PartitionPrior MeanLimits { get; }

    /// <summary>Null if the mean is constant, as is <see cref="Mean"/>.</summary>
    public MeanSearch? Search { get; }

    public MeanFit? Mean { get; }

    public List<FoundEvent> Events { get; } = [];

    public NoiseChanges Noise { get; }

    private bool HasWaveform => _repeats || Noise.IsDependent;

    /// <exception cref="InvalidInputException">The series or the settings cannot be used.</exception>
    public static Channel Of(TimeSeries given, SweepSettings settings, PreparingProgress progress = default)
    {
        var clean = CleanSeries.Of(given, settings, progress);
        progress.Begin(PreparingStep.FindingChanges);
        return new Channel(clean, progress.Cancellation);
    }

    /// <summary>Null if the mean is constant.</summary>
    public MeanScore? MeanScore() => Search?.FullScore(Mean!, mayAdd: !HasWaveform);

    public Redundancy Redundancy() =>
        new(
            GapFilling.Fill(
                Mean is null
                    ? Clean.Gaps.Blank(Clean.Prepared.Standardised)
                    : KalmanFilter.Smooth(Mean.Model).Residuals()
            ),
            Noise.Cuts
        );

    /// <summary>The series without a mean that has these shocks.</summary>
    public CleanSeries WithoutMean(Shock[] shocks)
    {
        var model = Search!.With(Mean!, shocks).Model;
        double[] values =
        [
            .. Clean.Prepared.Standardised.Zip(model.Values, (value, searched) =>
                double.IsNaN(searched) ? searched : value
            ),
        ];

        // Counts are skewed, and their mean is wanted, not the middle that heavy tails would give.
        var isCoarse = values
            .Zip(model.Values)
            .Any(pair => Math.Pow(pair.First - pair.Second, 2) > 0.01 * model.Noise[0].Variance);
        model = isCoarse
            ? MeanFit.Of(model with { Values = values, Tails = Tails.Gaussian }).Model
            : model with
            {
                Values = values,
            };
        return new MeanRemoval(Clean, model, Events).Series();
    }

    // Student's t would take the commonest count for the level, and the others for its tails. But a switch, which dwells at each of
    // a few values, has no noise to hide its steps, and is given none.
    private static double[] Dithered(double[] values)
    {
        const int MostSettings = 4;
        var observed = Array.FindAll(values, double.IsFinite);
        if (Rounding.Step(observed) is not { } step)
        {
            return values;
        }

        int[] moves =
        [
            0,
            .. Enumerable.Range(1, observed.Length - 1).Where(t => observed[t] != observed[t - 1]),
            observed.Length,
        ];
        var dwells =
            4 * moves.Zip(moves.Skip(1)).Count(run => run.Second - run.First <= SettingsRules.ShortestStep)
            < moves.Length - 1;
        return dwells && !observed.Distinct().Skip(MostSettings).Any() ? values : Rounding.Dither(values, step);
    }

    private static bool IsAlike(MeanModel one, MeanModel other) =>
        one.Degree == other.Degree
        && one.Growth?.Exponent == other.Growth?.Exponent
        && MeanSearch.AreAlike(one.Shocks, other.Shocks);

    private MeanFit Best(MeanModel start)
    {
        var fit = Search!.Best(start);
        var beyond = WaveformShocks.Beyond(fit.Model);
        _repeats = beyond is not null;
        return beyond is null ? fit : Search.With(fit, beyond);
    }

    private static double[] Residuals(MeanFit fit)
    {
        var residuals = KalmanFilter.Smooth(fit.Model).Residuals();
        Blas.AddMultiple(fit.Model.Cycles?.Sharpness ?? [], -1, residuals);
        var deviation = Math.Sqrt(PreparedSeries.Present(residuals).Average(residual => residual * residual));

        // What a mean leaves of a series without noise is its own rounding.
        residuals =
            deviation < MeanRemoval.LeastNoise
                ? Rounding.Dither(Array.ConvertAll(residuals, residual => 0 * residual), 1)
                : residuals;
        return PreparedSeries.Plain(residuals, largestBefore: 0).Standardised;
    }

    private NoiseChanges NoiseOf(MeanFit fit)
    {
        var noise = Residuals(fit);
        var found = NoiseChanges.In(noise, Clean.Settings, _repeats, _cancellation);

        // A harmonic takes two lags. An autoregression that cannot hold them all may start afresh in every period, and then fits.
        var isRich = 2 * fit.Model.Cycles?.Harmonics > AutoregressionEvidence.HighestOrder;
        return isRich && found is { Cuts.Length: > 0, IsDependent: false }
            ? NoiseChanges.In(noise, Clean.Settings, repeats: true, _cancellation)
            : found;
    }
}
