namespace SdeCluster.Formats.Figures;

/// <summary>Okabe and Ito's colours, which readers with any common colour blindness can tell apart.</summary>
internal static class Palette
{
    public const string Blue = "#0072b2";
    public const string Sky = "#56b4e9";
    public const string Vermillion = "#d55e00";
    public const string Green = "#009e73";
    public const string Orange = "#e69f00";
    public const string Purple = "#cc79a7";
    public const string Ink = "#222222";
    public const string Grey = "#9a9a9a";
}

internal enum Dash
{
    Solid,
    Dash,
    Dot,
}

internal enum Marker
{
    Circle,
    Diamond,
    Square,
    Triangle,
}

/// <summary>
/// An axis. On one of dates, values are days from the year 1, and times of day hide the day. On one of categories, they index the names.
/// </summary>
internal sealed record Axis(
    string Title,
    bool Dates = false,
    IReadOnlyList<string>? Categories = null,
    double? From = null,
    double? To = null,
    bool IsLogarithmic = false,
    bool HidesDay = false
)
{
    public static DateTime DateOf(double days) =>
        new((long)Math.Clamp(Math.Round(days * 864e5) * 1e4, 0, DateTime.MaxValue.Ticks - 1e4));
}

/// <summary>Something drawn. It is in the legend unless its name is empty.</summary>
internal abstract record Layer(string Name, string Colour);

/// <summary>It is broken wherever Y is NaN.</summary>
internal sealed record Line(
    string Name,
    string Colour,
    IReadOnlyList<double> X,
    IReadOnlyList<double> Y,
    Dash Dash = Dash.Solid,
    double Width = 2
) : Layer(Name, Colour);

internal sealed record Points(
    string Name,
    string Colour,
    IReadOnlyList<double> X,
    IReadOnlyList<double> Y,
    double Size = 6,
    Marker Marker = Marker.Circle,
    IReadOnlyList<double>? Error = null
) : Layer(Name, Colour);

internal sealed record Band(
    string Name,
    string Colour,
    IReadOnlyList<double> X,
    IReadOnlyList<double> Lower,
    IReadOnlyList<double> Upper
) : Layer(Name, Colour);

/// <summary>Bars at 0, 1, 2 and so on.</summary>
internal sealed record Bars(string Name, string Colour, IReadOnlyList<double> Y) : Layer(Name, Colour);

/// <summary>Values on an even grid, with a row for each x, drawn flat or as a surface.</summary>
internal sealed record Field(
    string Name,
    IReadOnlyList<double> X,
    IReadOnlyList<double> Y,
    IReadOnlyList<IReadOnlyList<double>> Z,
    bool Surface
) : Layer(Name, Palette.Ink);

/// <summary>Offers a figure of log PSD against frequency by log frequency, by period and in decibels too.</summary>
/// <param name="OpensLogarithmic">It is first shown, and saved as SVG, with a log frequency axis.</param>
/// <param name="LowestFrequency">Where such an axis starts, since it has no zero.</param>
/// <param name="PeriodTitle">The title of an axis of periods.</param>
internal sealed record Views(bool OpensLogarithmic, double LowestFrequency, string PeriodTitle);

/// <summary>What a figure shows, apart from how it is drawn. The browser and the SVG files both draw from this.</summary>
/// <param name="Id">Its file's name, and its anchor in a page.</param>
/// <param name="Title">Plain text.</param>
/// <param name="Caption">Plain text: how to read it.</param>
/// <param name="X">The horizontal axis.</param>
/// <param name="Y">The vertical axis.</param>
/// <param name="Layers">From back to front.</param>
internal sealed record Figure(string Id, string Title, string Caption, Axis X, Axis Y, IReadOnlyList<Layer> Layers)
{
    /// <summary>For a spectrum. Its frequency axis is <see cref="Y"/> if it is a <see cref="Field"/>, and otherwise <see cref="X"/>.</summary>
    public Views? Views { get; init; }
}
