from tabuaco.formats.draft import Draft as Draft
