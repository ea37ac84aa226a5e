using System.Globalization;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Studies;

/// <summary>Reads arithmetic on the frequency f, such as <c>1 + 5 * bump(0.2, 0.04)</c>. It can compute a number and nothing else.</summary>
internal sealed class SpectrumFormula
{
    // This also bounds the depth of the recursion.
    private const int LongestText = 1000;
    private const string KnownNames = "pi, exp, log, sqrt, abs, sin, cos, bump and resonance";

    private readonly string _text;
    private readonly string _variable;
    private int _at;

    private SpectrumFormula(string text, string variable) => (_text, _variable) = (text, variable);

    private string Subject => _variable == "f" ? "spectrum" : "coefficient";

    /// <param name="text">The formula.</param>
    /// <param name="variable">f for a spectrum, or the time u for a coefficient.</param>
    /// <exception cref="InvalidInputException">The text is not a formula. The message says where.</exception>
    public static Func<double, double> Parse(string text, string variable = "f")
    {
        var reader = new SpectrumFormula(text, variable);
        SettingsRules.Require(
            text.Length <= LongestText,
            $"A {reader.Subject} may have at most {LongestText} characters."
        );
        var formula = reader.Sum();
        return reader.Next() is null ? formula : throw reader.Expected("one of + - * / ^");
    }

    /// <summary>A Gaussian curve of height 1.</summary>
    private static double Bump(double frequency, double centre, double width) =>
        Math.Exp(-0.5 * Math.Pow((frequency - centre) / width, 2));

    /// <summary>The density of the AR(2) with unit noise and poles radius·exp(±2πi·centre).</summary>
    private static double Resonance(double frequency, double centre, double radius)
    {
        double SquaredDistanceToPole(double offset) =>
            Math.Pow(1 - radius, 2) + (4 * radius * Math.Pow(double.SinPi(offset), 2));

        return 1 / (SquaredDistanceToPole(frequency - centre) * SquaredDistanceToPole(frequency + centre));
    }

    private Func<double, double> Sum()
    {
        var sum = Product();
        while (Next() is '+' or '-')
        {
            var adds = _text[_at++] == '+';
            var left = sum;
            var right = Product();
            sum = adds ? f => left(f) + right(f) : f => left(f) - right(f);
        }

        return sum;
    }

    private Func<double, double> Product()
    {
        var product = Power();
        while (Next() is '*' or '/')
        {
            var multiplies = _text[_at++] == '*';
            var left = product;
            var right = Power();
            product = multiplies ? f => left(f) * right(f) : f => left(f) / right(f);
        }

        return product;
    }

    // As in mathematics, -f^2 is -(f^2), and 2^3^2 is 2^(3^2).
    private Func<double, double> Power()
    {
        if (Takes('-'))
        {
            var negated = Power();
            return f => -negated(f);
        }

        var operand = Operand();
        if (!Takes('^'))
        {
            return operand;
        }

        var exponent = Power();
        return f => Math.Pow(operand(f), exponent(f));
    }

    private Func<double, double> Operand() =>
        Next() switch
        {
            '(' => Arguments(1)[0],
            '.' or (>= '0' and <= '9') => Number(),
            { } letter when char.IsLetter(letter) => Named(),
            _ => throw Expected("a number, a name or ("),
        };

    private Func<double, double> Number()
    {
        bool IsExponentSign(char c) => c is '+' or '-' && _text[_at - 1] is 'e' or 'E';

        var start = _at;
        var digits = TakeWhile(c => char.IsAsciiDigit(c) || c is '.' or 'e' or 'E' || IsExponentSign(c));
        if (double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out var value))
        {
            return _ => value;
        }

        _at = start;
        throw Expected("a number");
    }

    private Func<double, double> Named() =>
        TakeWhile(char.IsLetterOrDigit) switch
        {
            var name when name == _variable => f => f,
            "pi" => _ => Math.PI,
            "exp" => Call(Math.Exp),
            "log" => Call(Math.Log),
            "sqrt" => Call(Math.Sqrt),
            "abs" => Call(Math.Abs),
            "sin" => Call(Math.Sin),
            "cos" => Call(Math.Cos),
            "bump" => Shape(Bump),
            "resonance" => Shape(Resonance),
            var name => throw new InvalidInputException(
                $"The {Subject} '{_text}' has the unknown name '{name}'. It may use {_variable}, {KnownNames}."
            ),
        };

    private Func<double, double> Call(Func<double, double> function)
    {
        var argument = Arguments(1)[0];
        return f => function(argument(f));
    }

    private Func<double, double> Shape(Func<double, double, double, double> shape)
    {
        var arguments = Arguments(2);
        return f => shape(f, arguments[0](f), arguments[1](f));
    }

    private Func<double, double>[] Arguments(int count)
    {
        var arguments = new Func<double, double>[count];
        for (var i = 0; i < count; i++)
        {
            Expect(i == 0 ? '(' : ',');
            arguments[i] = Sum();
        }

        Expect(')');
        return arguments;
    }

    /// <summary>Skips spaces, and shows the character after them; null at the end.</summary>
    private char? Next()
    {
        TakeWhile(char.IsWhiteSpace);
        return _at < _text.Length ? _text[_at] : null;
    }

    private bool Takes(char symbol)
    {
        if (Next() != symbol)
        {
            return false;
        }

        _at++;
        return true;
    }

    private string TakeWhile(Func<char, bool> belongs)
    {
        var start = _at;
        while (_at < _text.Length && belongs(_text[_at]))
        {
            _at++;
        }

        return _text[start.._at];
    }

    private void Expect(char symbol)
    {
        if (!Takes(symbol))
        {
            throw Expected($"'{symbol}'");
        }
    }

    private InvalidInputException Expected(string what) =>
        new($"The {Subject} '{_text}' needs {what} at character {_at + 1}.");
}
