using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace SdeCluster.Inference.Upgrades;

/// <summary>Turns a table of released fields, such as <see cref="FirstRelease.Fields"/>, into ways to read and write JSON.</summary>
internal sealed class ReleaseContracts(IReadOnlyList<ReleasedField> fields)
{
    /// <summary>Reads an absent field as its value in the table, whatever its default is today. Writing is unchanged.</summary>
    public IJsonTypeInfoResolver Stored => new DefaultJsonTypeInfoResolver { Modifiers = { FillAbsentFields } };

    /// <summary>Writes whatever the release could express in the release's own bytes, whatever has been added since.</summary>
    public IJsonTypeInfoResolver Canonical =>
        new DefaultJsonTypeInfoResolver { Modifiers = { FillAbsentFields, WriteAsReleased } };

    private static object? ValueOf(ReleasedField field, JsonSerializerOptions options) =>
        field.Value is FirstRelease.Nested nested
            ? JsonSerializer.Deserialize("{}", nested.Type, options)
            : field.Value;

    private void FillAbsentFields(JsonTypeInfo type)
    {
        // A constructor's parameters have been read by the time of the callback, and must not be overwritten.
        var settable = Rows(type)
            .Where(row => row.Property is { IsRequired: false, AssociatedParameter: null, Set: not null })
            .ToList();
        if (settable.Count == 0)
        {
            return;
        }

        // This runs on the new object before its JSON is applied, so the fields that are present win.
        type.OnDeserializing = target =>
        {
            foreach (var row in settable)
            {
                row.Property.Set!(target, ValueOf(row.Field, type.Options));
            }
        };
    }

    private void WriteAsReleased(JsonTypeInfo type)
    {
        foreach (var row in Rows(type))
        {
            row.Property.Order = row.Place;
            if (row.Field.IsAdded)
            {
                // Lists have no equality of their own, so values are compared as they are written.
                string Written(object? value) =>
                    JsonSerializer.Serialize(value, row.Property.PropertyType, type.Options);

                row.Property.ShouldSerialize = (_, value) =>
                    Written(value) != Written(ValueOf(row.Field, type.Options));
            }
        }
    }

    /// <summary>A type's properties with their lines of the table. None for a type that the table does not know.</summary>
    private List<Row> Rows(JsonTypeInfo type)
    {
        var own = fields.Where(field => field.Owner == type.Type.Name).ToList();
        var rows = new List<Row>();
        if (own.Count == 0)
        {
            return rows;
        }

        foreach (var property in type.Properties.Where(property => property.Get is not null))
        {
            var name = ((MemberInfo)property.AttributeProvider!).Name;
            var place = own.FindIndex(field => field.Name == name);
            if (place < 0)
            {
                throw new InvalidOperationException(
                    $"{type.Type.Name}.{name} needs a line in {nameof(FirstRelease)}, to say what stored sweeps without it mean."
                );
            }

            rows.Add(new Row(property, own[place], place));
        }

        return rows;
    }

    private sealed record Row(JsonPropertyInfo Property, ReleasedField Field, int Place);
}
