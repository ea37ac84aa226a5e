using SdeCluster.Formats.Reading;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Inference.Upgrades;
using Tomlyn;
using Tomlyn.Model;

namespace SdeCluster.Formats.Studies;

/// <summary>A study as its TOML file describes it.</summary>
internal sealed record StudyFile(string Name, string Text, StudyDesign Design, SweepSettings Settings)
{
    /// <summary>The name for fitting the splines under each likelihood.</summary>
    public const string BothLikelihoods = "both";

    private const int FirstFormat = 1;
    private const int CurrentFormat = 2;
    private const string Extension = ".toml";

    private static readonly string[] s_pieceKeys =
    [
        "ar",
        "ma",
        "spectrum",
        "final_ar",
        "moving_ar",
        "moving_ma",
        "freedom",
        "noise_sd",
    ];

    /// <summary>Replicates, not chains, give a study its errors, and scores need fewer draws than a reported band.</summary>
    public static SweepSettings Defaults { get; } =
        new()
        {
            Chains = 1,
            Iterations = 10_000,
            KeptDraws = 1000,
        };

    public static IEnumerable<string> BuiltIn =>
        typeof(StudyFile)
            .Assembly.GetManifestResourceNames()
            .Where(name => name.EndsWith(Extension, StringComparison.Ordinal))
            .Select(name => name[..^Extension.Length])
            .Order();

    /// <param name="source">The name of a built-in study, or a path.</param>
    public static StudyFile Load(string source)
    {
        var builtIn = BuiltIn.Contains(source) && !File.Exists(source);
        SettingsRules.Require(
            builtIn || File.Exists(source),
            $"There is no study file '{source}'.{Names.Suggest(source, BuiltIn)} The built-in studies are {string.Join(", ", BuiltIn)}."
        );
        try
        {
            using var reader = new StreamReader(
                builtIn
                    ? typeof(StudyFile).Assembly.GetManifestResourceStream(source + Extension)!
                    : new MemoryStream(InputFile.ReadBytes(source))
            );
            return Parse(reader.ReadToEnd(), Path.GetFileNameWithoutExtension(source));
        }
        catch (Exception error) when (error is InvalidInputException or TomlException)
        {
            throw new InvalidInputException($"{source}: {Message.Of(error).Split('\n')[0].Trim()}", error);
        }
    }

    /// <summary>A process of the built-in studies, whatever the case and punctuation of its name.</summary>
    public static KnownProcess BuiltInProcess(string name)
    {
        static string Plain(string text) =>
            string.Concat(text.ToLowerInvariant().Replace(' ', '-').Where(c => c is not ('(' or ')')));

        var processes = BuiltIn
            .SelectMany(study => Load(study).Design.Processes)
            .OrderBy(process => process.Length)
            .DistinctBy(process => process.Name)
            .ToList();
        return processes.Find(process => Plain(process.Name) == Plain(name))
            ?? throw new InvalidInputException(
                $"--process does not know '{name}'. Choose from {string.Join(", ", processes.Select(process => Plain(process.Name)))}."
            );
    }

    public static Likelihood? LikelihoodOf(string option, string? name) =>
        name == BothLikelihoods ? Likelihood.Whittle : Names.ParseIfGiven<Likelihood>(option, name);

    public static StudyFile Parse(string text, string name)
    {
        var top = new TomlSection(
            TomlSerializer.Deserialize<TomlTable>(text) ?? [],
            "at the top",
            "format",
            "name",
            "replicates",
            "seed",
            "lengths",
            "baselines",
            "p",
            "model",
            "peaks",
            "process"
        );
        var format = top.Whole("format") ?? FirstFormat;
        SettingsRules.Require(
            format is >= FirstFormat and <= CurrentFormat,
            $"It is in format {format}, and this version of sde reads up to format {CurrentFormat}. Update sde."
        );
        var processes = top.Sections("process", ["name", "lengths", "segments", "continuing", "lines", .. s_pieceKeys])
            .SelectMany((process, i) => ProcessesOf(process, i, top.Wholes("lengths")));
        var model = top.Section(
            "model",
            "preset",
            "kernels",
            "bases",
            "chains",
            "iterations",
            "max_iterations",
            "burn_in",
            "keep_draws",
            "max_segments",
            "min_segment",
            "likelihood",
            "taper",
            "lines",
            "periods",
            "peak_method",
            "mean",
            "drift",
            "changes"
        );
        var design = new StudyDesign([.. processes.Select(process => process.Checked())], top.Whole("replicates") ?? 50)
        {
            Baselines =
            [
                .. (top.Texts("baselines") ?? [])
                    .Select(baseline => Names.Parse<Baseline>("baselines", baseline))
                    .Distinct(),
            ],
            AlsoExact = model.Text("likelihood") == BothLikelihoods,
            P = top.Number("p") ?? 1,
        };
        return new(top.Text("name") ?? name, text, design, SettingsOf(top, model, format));
    }

    private static SweepSettings SettingsOf(TomlSection top, TomlSection model, int format)
    {
        var usualPreset = format == FirstFormat ? FirstRelease.PresetOfStudy(model.Has) : Preset.Default;
        var maxIterations = model.Whole("max_iterations");
        return new SweepSettings
        {
            Preset = Names.ParseIfGiven<Preset>("preset", model.Text("preset")) ?? usualPreset,
            Kernels = Names.Kernels("kernels", model.Texts("kernels") ?? []),
            Bases = (model.IsText("bases") ? BasesSyntax.Parse(model.Text("bases")!) : model.Wholes("bases"))
                ?? Defaults.Bases,
            Likelihood = LikelihoodOf("likelihood", model.Text("likelihood")) ?? Defaults.Likelihood,
            Taper = model.Number("taper") ?? Defaults.Taper,
            Lines = Names.ParseIfGiven<LineChoice>("lines", model.Text("lines")),
            Periods = model.Numbers("periods") ?? [],
            Mean = Names.ParseIfGiven<MeanChoice>("mean", model.Text("mean")),
            Drift = Names.ParseIfGiven<DriftChoice>("drift", model.Text("drift")),
            Changes = Names.ParseIfGiven<ChangeMethod>("changes", model.Text("changes")),
            MaxSegments = model.Whole("max_segments"),
            MinSegment = model.Whole("min_segment"),
            Iterations = model.Whole("iterations") ?? (maxIterations > 0 ? null : Defaults.Iterations),
            MaxIterations = maxIterations,
            Peaks = top.Has("peaks") ? PeaksOf(top, new PeakRule()) : null,
            PeakMethod = Names.ParseIfGiven<PeakMethod>("peak_method", model.Text("peak_method")),
            Seed = top.Long("seed") ?? Defaults.Seed,
            Chains = model.Whole("chains") ?? Defaults.Chains,
            BurnIn = model.Whole("burn_in"),
            KeptDraws = model.Whole("keep_draws") ?? Defaults.KeptDraws,
        };
    }

    private static PeakRule PeaksOf(TomlSection top, PeakRule rule)
    {
        var peaks = top.Section("peaks", "window", "smoothing", "delta", "ratio", "ratio_to", "log_gradient");
        return rule with
        {
            Window = peaks.Whole("window") ?? rule.Window,
            Smoothing = peaks.Whole("smoothing") ?? rule.Smoothing,
            Delta = peaks.Number("delta") is double.PositiveInfinity ? null : peaks.Number("delta") ?? rule.Delta,
            Ratio = peaks.Number("ratio") ?? rule.Ratio,
            RatioTo = Names.ParseIfGiven<PeakReference>("ratio_to", peaks.Text("ratio_to")) ?? rule.RatioTo,
            LogGradient = peaks.Number("log_gradient") ?? rule.LogGradient,
        };
    }

    private static Piece PieceOf(TomlSection piece, int length) =>
        piece.Has("ar") || piece.Has("ma") || piece.Has("spectrum") || piece.Has("moving_ar") || piece.Has("moving_ma")
            ? new Piece(length, piece.Numbers("ar") ?? [], piece.Number("noise_sd") ?? 1, piece.Numbers("final_ar"))
            {
                Ma = piece.Numbers("ma") ?? [],
                Spectrum = piece.Text("spectrum"),
                MovingAr = piece.Texts("moving_ar") ?? [],
                MovingMa = piece.Texts("moving_ma") ?? [],
                Freedom = piece.Number("freedom"),
            }
            : throw piece.Wrong(
                "ar",
                "given, unless 'ma' or 'spectrum' is: a list of coefficients, or [] for white noise"
            );

    private static KnownLine LineOf(TomlSection line) =>
        new(
            line.Number("frequency") ?? throw line.Wrong("frequency", "given"),
            line.Number("amplitude") ?? throw line.Wrong("amplitude", "given")
        );

    private static IEnumerable<KnownProcess> ProcessesOf(TomlSection process, int index, int[]? lengths)
    {
        var name = process.Text("name") ?? $"process {index + 1}";
        KnownLine[] lines = [.. process.Sections("lines", "frequency", "amplitude").Select(LineOf)];
        if (!process.Has("segments"))
        {
            return (
                process.Wholes("lengths") ?? lengths ?? throw process.Wrong("lengths", "given, there or at the top")
            ).Select(length => new KnownProcess(name, [PieceOf(process, length)]) { Lines = lines });
        }

        return s_pieceKeys.Append("lengths").FirstOrDefault(process.Has) is { } misplaced
            ? throw process.Wrong(misplaced, "left out, since each of its segments has its own")
            :
            [
                new(
                    name,
                    [
                        .. process
                            .Sections("segments", ["length", .. s_pieceKeys])
                            .Select(piece =>
                                PieceOf(piece, piece.Whole("length") ?? throw piece.Wrong("length", "given"))
                            ),
                    ],
                    process.Flag("continuing") ?? false
                )
                {
                    Lines = lines,
                },
            ];
    }
}
