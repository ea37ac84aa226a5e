using System.CommandLine;
using System.Globalization;
using SdeCluster.Formats.Studies;
using SdeCluster.Inference;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Cli.Commands;

/// <summary>The options that describe a process with a known spectrum.</summary>
internal sealed class TruthOptions
{
    private readonly Option<string?> _process = Options.Text(
        "--process",
        "A process of the built-in studies, such as ar4, three-segments, slowly-varying, percival-walden or eeg-like.",
        "NAME"
    );
    private readonly Option<string[]> _ar = new("--ar")
    {
        Description =
            "The coefficients a1,a2,… of x[t] = a1·x[t−1] + … + noise; 0 for white noise. Repeat it for each segment.",
        HelpName = "LIST",
    };
    private readonly Option<string[]> _ma = new("--ma")
    {
        Description =
            "The coefficients b1,b2,… of … + noise[t] + b1·noise[t−1] + …; 0 for none. Repeat it for each segment.",
        HelpName = "LIST",
    };
    private readonly Option<string[]> _density = new("--density")
    {
        Description =
            "In place of coefficients, the two-sided density as a formula of f, such as \"1/(f + 0.01) + 50*bump(0.2, 0.01)\". Repeat it for each segment.",
        HelpName = "FORMULA",
    };
    private readonly Option<string[]> _lines = Options.List(
        "--line",
        "Add sinusoids of random phase, each as frequency:amplitude, such as 0.1:2,0.25:0.5."
    );
    private readonly Option<string?> _finalAr = Options.Text(
        "--final-ar",
        "Coefficients that those of a single --ar move to, linearly in time.",
        "LIST"
    );
    private readonly Option<string[]> _length = Options.List(
        "--length",
        "Samples in each segment, or one number for all.",
        "N"
    );
    private readonly Option<string[]> _noiseSd = Options.List(
        "--noise-sd",
        "The noise's standard deviation in each segment, or one for all. Default: 1.",
        "X"
    );
    private readonly Option<bool> _continuing = Options.Flag(
        "--continuing",
        "Each segment carries on from the samples before it."
    );

    public IEnumerable<Option> All => [_process, _ar, _ma, _density, _lines, _finalAr, _length, _noiseSd, _continuing];

    public bool AreGiven(ParseResult given) => given.GetValue(_process) is not null || SegmentsGiven(given) > 0;

    /// <param name="given">The command line.</param>
    /// <param name="length">The length of a process of one segment, if the command line gives none.</param>
    public KnownProcess Read(ParseResult given, int? length = null)
    {
        var name = given.GetValue(_process);
        SettingsRules.Require(
            name is null != (SegmentsGiven(given) == 0),
            "Describe the process with either --ar or --process. --ma and --density can stand for --ar."
        );
        SettingsRules.Require(
            given.GetValue(_finalAr) is null || given.GetValue(_ar) is [_],
            "--final-ar goes with a single --ar."
        );
        var process = name is null ? Described(given) : StudyFile.BuiltInProcess(name);

        T? For<T>(Option<string[]> option, int segment)
            where T : struct, System.Numerics.INumber<T> =>
            Numbers<T>(option, given.GetValue(option) ?? []) switch
            {
                [] => null,
                [var all] => all,
                var each => each.Length == process.Pieces.Count
                    ? each[segment]
                    : throw new InvalidInputException(
                        $"{option.Name} needs one number, or one for each of the {process.Pieces.Count} segments."
                    ),
            };

        Piece[] pieces =
        [
            .. process.Pieces.Select(
                (piece, j) =>
                    piece with
                    {
                        Length = For<int>(_length, j) ?? (process.Pieces.Count == 1 ? length : null) ?? piece.Length,
                        NoiseSd = For<double>(_noiseSd, j) ?? piece.NoiseSd,
                    }
            ),
        ];
        SettingsRules.Require(pieces.All(piece => piece.Length > 0), "Give the number of samples with --length.");
        return (
            process with
            {
                Pieces = pieces,
                Continuing = process.Continuing || given.GetValue(_continuing),
                Lines = [.. process.Lines, .. (given.GetValue(_lines) ?? []).Select(LineOf)],
            }
        ).Checked();
    }

    private int SegmentsGiven(ParseResult given) =>
        new[] { _ar, _ma, _density }.Max(option => given.GetValue(option)?.Length ?? 0);

    /// <summary>The process that coefficients or formulas describe, as yet without lengths.</summary>
    private KnownProcess Described(ParseResult given)
    {
        var count = SegmentsGiven(given);
        string? Text(Option<string[]> option, int segment) =>
            given.GetValue(option) switch
            {
                null or [] => null,
                var each when each.Length == count => each[segment],
                _ => throw new InvalidInputException($"Give {option.Name} once for each of the {count} segments."),
            };

        double[] Coefficients(Option<string[]> option, int segment) =>
            Numbers<double>(option, Text(option, segment)?.Split(',') ?? []);

        string NameOf(int segment) =>
            string.Join(
                ' ',
                new[] { _ar, _ma, _density }
                    .Where(option => Text(option, segment) is not null)
                    .Select(option => $"{option.Name} {Text(option, segment)}")
            );

        var final = given.GetValue(_finalAr) is { } text ? Numbers<double>(_finalAr, text.Split(',')) : null;
        var segments = Enumerable.Range(0, count);
        return new KnownProcess(
            string.Join(" then ", segments.Select(NameOf)),
            [
                .. segments.Select(j => new Piece(0, Coefficients(_ar, j), FinalAr: final)
                {
                    Ma = Coefficients(_ma, j) is var ma and not [0] ? ma : [],
                    Spectrum = Text(_density, j),
                }),
            ]
        );
    }

    private KnownLine LineOf(string text) =>
        text.Split(':') is [_, _] parts && Numbers<double>(_lines, parts) is [var frequency, var amplitude]
            ? new KnownLine(frequency, amplitude)
            : throw new InvalidInputException(
                $"--line cannot read '{text}'. Write a frequency and an amplitude, as in 0.1:2."
            );

    private static T[] Numbers<T>(Option option, string[] words)
        where T : struct, System.Numerics.INumber<T> =>
        [
            .. words.Select(word =>
                T.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
                    ? value
                    : throw new InvalidInputException(
                        $"{option.Name} takes numbers separated by commas, and '{word}' is not one."
                    )
            ),
        ];
}
