using System.Collections.Concurrent;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Models.Lines;
using SdeCluster.Inference.Models.Missing;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Partitions.Joint;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;

namespace SdeCluster.Inference.Sweeps;

/// <summary>A series that has been checked, transformed and standardised, with its settings. Immutable, so chains share it.</summary>
/// <remarks>Making one only checks the input. What takes longer is worked out when it is first asked for.</remarks>
internal sealed class Analysis
{
    /// <summary>The random stream of a model's evidence. Its chains have those from 0 up.</summary>
    public const int EvidenceStream = -1;

    /// <summary>Each missing value outside a long gap adds to the cost of every likelihood. Beyond this many, all are filled instead.</summary>
    public const int MostIntegrated = 50_000;

    private readonly ConcurrentDictionary<ModelId, ISpectralModel> _models = [];
    private readonly Lazy<PreparedSeries> _prepared;
    private readonly Lazy<ChangePlan> _plan;
    private readonly Lazy<double[]> _samples;
    private readonly Lazy<LineLibrary> _lines;
    private readonly Lazy<CutProposal> _cutProposal;

    /// <exception cref="InvalidInputException">The series or the settings cannot be used.</exception>
    public Analysis(TimeSeries series, SweepSettings settings)
    {
        settings = SettingsRules.Resolve(settings);
        var lostToDifferences = Transforms.SamplesLost(settings.Transforms);
        Settings = SettingsRules.ForLength(settings, series.Values.Count - lostToDifferences);
        Check(series, Settings.MinSegment + lostToDifferences);
        foreach (var band in Settings.Bands)
        {
            SettingsRules.Require(
                band.Low < 0.5 * series.Rate && band.High <= 0.5 * series.Rate * (1 + 1e-6),
                $"--band {band.Name} reaches {band.High}, past the highest frequency of this series, {0.5 * series.Rate} cycles a {series.TimeUnit ?? "unit of time"}. Lower it, or check --rate."
            );
        }

        Series = Transforms.Apply(series, Settings.Transforms);
        Gaps = Gaps.Of(Series.Values);
        GapRules.Check(series.Values, Series.Values);
        var plain = PreparedSeries.Plain(
            Series.Values,
            Settings.Transforms.Count > 0 ? LargestBeforeCancelling(series) : 0
        );
        _prepared = new Lazy<PreparedSeries>(() => Prepare(plain));
        _plan = new Lazy<ChangePlan>(MakePlan);
        _samples = new Lazy<double[]>(RefillBySegment);
        _lines = new Lazy<LineLibrary>(() =>
            new LineLibrary(Samples, new LinePrior(), Partitions.Segments(Plan.Likeliest))
        );
        _cutProposal = new Lazy<CutProposal>(() =>
            new CutProposal(Partitions.HasMovingCuts ? ChangeScores.Weights(Standardised, Settings.MinSegment) : [])
        );
    }

    public SweepSettings Settings { get; private set; }

    /// <summary>The truth behind the series, if it is part of a study.</summary>
    public StudyCase? Case { get; init; }

    /// <summary>Its cuts, if they were settled together with those of other channels.</summary>
    public ChannelCuts? SharedCuts { get; init; }

    /// <summary>After the transforms.</summary>
    public TimeSeries Series { get; }

    /// <summary>Its missing values.</summary>
    public Gaps Gaps { get; }

    /// <summary>Those that the likelihood integrates out: all, or none if it takes the filled values as observed.</summary>
    public Gaps IntegratedGaps =>
        Settings.Likelihood == Likelihood.Exact && Gaps.CountInShort <= MostIntegrated ? Gaps : Gaps.None;

    public PreparedSeries Prepared => _prepared.Value;

    /// <summary>With mean 0 and variance 1, and its gaps filled.</summary>
    public double[] Standardised => Prepared.Standardised;

    /// <summary>
    /// What the segments' models read. Gaps that they integrate out are filled from their own likely segment, which steers
    /// the proposals far better than the whole series does, and changes no posterior.
    /// </summary>
    public double[] Samples => _samples.Value;

    /// <summary>The step, in the units of the series, within which its values were dithered; null if they were not.</summary>
    public double? DitheredStep => Prepared.DitheredStep is { } step ? Prepared.Amplitude(step) : null;

    /// <summary>The amplitude, in standardised units, up to which a line may be a harmonic of the rounding.</summary>
    public double RoundingAmplitude => 0.5 * (Prepared.DitheredStep ?? 0);

    public ChangePlan Plan => _plan.Value;

    public PartitionPrior Partitions => Plan.Prior;

    /// <summary>The settings as a result gives them, with the limits that were fitted to this series.</summary>
    public SweepSettings FittedSettings => Settings with { MaxSegments = Plan.MaxSegments, AutoMaxSegments = false };

    /// <summary>Where the series may have lines, which all its models ask.</summary>
    public LineLibrary Lines => _lines.Value;

    public SeriesFacts Facts =>
        new()
        {
            Length = Series.Values.Count,
            Rate = Series.Rate,
            TimeUnit = Series.TimeUnit,
            MissingValues = Gaps.Count,
            TrustedFrequency = Series.TrustedFrequency,
        };

    public Schedule Schedule => Schedule.Of(Settings, Settings.Iterations);

    public CutProposal CutProposal => _cutProposal.Value;

    /// <summary>The models of a sweep, in the order of its results.</summary>
    public static ModelId[] ModelsOf(SweepSettings settings) =>
        [
            .. settings.Kernels.SelectMany(
                kernel => KernelTraits.Of(kernel).Bases(settings),
                (kernel, bases) => new ModelId(kernel, bases, settings.Likelihood)
            ),
        ];

    /// <summary>The same analysis for chains of another length. The two share all that either works out.</summary>
    public Analysis WithIterations(int iterations)
    {
        var other = (Analysis)MemberwiseClone();
        other.Settings = Settings with { Iterations = iterations };
        return other;
    }

    public ISpectralModel Model(ModelId id) => _models.GetOrAdd(id, _ => id.Traits.Create(this, id));

    public RandomStream RandomStream(ModelId model, int stream) =>
        new(Settings.Seed, (long)model.Kernel, model.Bases, stream);

    /// <summary>What turns a log PSD of the standardised series into the user's units, at a frequency in cycles a sample.</summary>
    public double LogPsdOffset(double frequency) =>
        Prepared.LogVariance
        - Math.Log(Series.Rate)
        + (Settings.OneSided && frequency is > 0 and < 0.5 ? Math.Log(2) : 0);

    private static void Check(TimeSeries series, int shortest)
    {
        var count = series.Values.Count;
        var remedy =
            count >= SettingsRules.ShortestSegment
                ? "Give a longer series, or lower --min-segment."
                : "Give a longer series.";
        SettingsRules.Require(
            count >= shortest,
            $"The series is too short: it has {count} values and needs at least {shortest}. {remedy}"
        );
        SettingsRules.Require(
            count <= SettingsRules.LongestSeries,
            $"The series has {count} values, and the limit is {SettingsRules.LongestSeries}. Analyse a part of it, or decimate it."
        );
        SettingsRules.Require(
            series.Rate > 0 && double.IsNormal(series.Rate),
            $"--rate must be a positive number of samples per unit of time, not {series.Rate}."
        );
        SettingsRules.Require(
            series.Times is null || series.Times.Count == count,
            "The series needs one time for each value, or no times."
        );
        SettingsRules.Require(
            series.TrustedFrequency is null or (> 0 and < double.PositiveInfinity),
            $"The trusted frequency must be a positive number or absent, not {series.TrustedFrequency}."
        );
        for (var t = 0; t < count; t++)
        {
            if (double.IsInfinity(series.Values[t]))
            {
                throw new InvalidInputException(
                    $"Sample {t + 1} is {series.Values[t]}. Every value must be a finite number or missing: correct it, or make it NaN."
                );
            }
        }
    }

    // Differences of a straight line are constant but for rounding, whose size is set by the values before them.
    private double LargestBeforeCancelling(TimeSeries series) =>
        Transforms
            .Apply(series, Settings.Transforms.TakeWhile(step => step is not (Transform.Diff or Transform.Detrend)))
            .Values.Max(value => double.IsNaN(value) ? 0 : Math.Abs(value));

    private ChangePlan MakePlan() =>
        SharedCuts is { } shared
            ? ChangePlan.Given(
                shared.Inference,
                shared.Settle(),
                Settings,
                new PartitionPrior(Series.Values.Count, 1, Settings.MinSegment, Gaps)
            )
            : ChangePlan.Of(Standardised, Settings, Gaps);

    private double[] RefillBySegment()
    {
        if (IntegratedGaps.Count == 0 || Plan.Likeliest.Length == 0)
        {
            return Standardised;
        }

        var blanked = Gaps.Blank(Standardised);
        return
        [
            .. Partitions
                .Segments(Plan.Likeliest)
                .SelectMany(segment => GapFilling.Fill(blanked[segment.Start..segment.End])),
        ];
    }

    private PreparedSeries Prepare(PreparedSeries plain)
    {
        var cleaned = Settings.Changes == ChangeMethod.Gaussian ? plain : plain.WithoutOutliers(Series.Values);
        return (Settings.HasArmaOrLines ? cleaned.WithoutRepeatingRounding() : cleaned).Filled();
    }
}
