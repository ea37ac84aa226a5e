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
        "A process of the built-in studies, such as ar4, three-segments, slowly-varying or percival-walden.",
        "NAME"
    );
    private readonly Option<string[]> _ar = new("--ar")
    {
        Description =
            "The coefficients a1,a2,… of x[t] = a1·x[t−1] + … + noise; 0 for white noise. Repeat it for each segment.",
        HelpName = "LIST",
    };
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

    public IEnumerable<Option> All => [_process, _ar, _finalAr, _length, _noiseSd, _continuing];

    public bool AreGiven(ParseResult given) => given.GetValue(_process) is not null || given.GetValue(_ar) is [_, ..];

    /// <param name="given">The command line.</param>
    /// <param name="length">The length of a process of one segment, if the command line gives none.</param>
    public KnownProcess Read(ParseResult given, int? length = null)
    {
        var (name, laws) = (given.GetValue(_process), given.GetValue(_ar) ?? []);
        SettingsRules.Require(
            name is null != (laws.Length == 0),
            "Describe the process with either --ar or --process."
        );
        SettingsRules.Require(
            given.GetValue(_finalAr) is null || laws.Length == 1,
            "--final-ar goes with a single --ar."
        );
        var final = given.GetValue(_finalAr) is { } text ? Numbers<double>(_finalAr, text.Split(',')) : null;
        var process = name is null
            ? new(
                string.Join(" then ", laws.Select(law => $"--ar {law}")),
                [.. laws.Select(law => new Piece(0, Numbers<double>(_ar, law.Split(',')), FinalAr: final))]
            )
            : StudyFile.BuiltInProcess(name);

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
            }
        ).Checked();
    }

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
